import { compareText } from '@libs/support/text-order';
import type { Rules } from './rules';

/** A set of result words, one bit each. The lowest bit is the worst word. */
export type Outcomes = number;

/** The worst word of a set, as an index into `Classifier.words`. The set must not be empty. */
export function worstOf(outcomes: Outcomes): number {
  return 31 - Math.clz32(outcomes & -outcomes);
}

/** A set of rules, compiled so that judging a result takes a few bit operations. */
export class Classifier {
  /** The ranked words, worst first. */
  readonly words: readonly string[];
  readonly failures: Outcomes;
  /** The mildest word that is a failure. */
  readonly anyFailure: Outcomes;
  readonly passes: Outcomes;
  readonly timeoutsOrWorse: Outcomes;
  readonly crashesOrWorse: Outcomes;
  private readonly bitOf = new Map<string, Outcomes>();
  private readonly covers: readonly (readonly [Outcomes, Outcomes])[];
  private readonly texts = new Map<Outcomes, string>();

  constructor(readonly rules: Rules) {
    const { ranks, aliases, failsAt, expectedCovers } = rules;
    this.words = Object.keys(ranks).sort((a, b) => ranks[a]! - ranks[b]! || compareText(a, b));
    this.words.forEach((word, index) => this.bitOf.set(word, 1 << index));
    const aliasBits = Object.entries(aliases).map(([alias, word]) => [alias, this.setOf([word])] as const);
    for (const [alias, bit] of aliasBits) this.bitOf.set(alias, bit);
    const orWorse = (limit: string): Outcomes =>
      this.words.reduce((set, word, index) => (ranks[word]! <= ranks[limit]! ? set | (1 << index) : set), 0);
    this.failures = orWorse(failsAt);
    this.anyFailure = 1 << this.words.indexOf(failsAt);
    this.passes = this.setOf(['PASS']);
    this.timeoutsOrWorse = orWorse('TIMEOUT');
    this.crashesOrWorse = orWorse('CRASH');
    this.covers = Object.entries(expectedCovers).map(([word, covered]) => [this.setOf([word]), this.setOf(covered)]);
  }

  /** Reads an `actual` or `expected`. Unknown words are dropped, and if none is left the result is PASS. */
  parse(text: string): Outcomes {
    return this.setOf(text.split(' ')) || this.passes;
  }

  unknownWords(text: string): string[] {
    return [...new Set(text.split(' '))].filter((word) => word !== '' && !this.bitOf.has(word));
  }

  /** The words, worst first. */
  format(outcomes: Outcomes): string {
    let text = this.texts.get(outcomes);
    if (text === undefined) {
      text = this.words.filter((_, index) => outcomes & (1 << index)).join(' ');
      this.texts.set(outcomes, text);
    }
    return text;
  }

  /** The words that an expectation excuses. It works by membership, not severity: CRASH does not excuse TIMEOUT. */
  excusedBy(expected: Outcomes): Outcomes {
    return this.covers.reduce((excused, [word, covered]) => (expected & word ? excused | covered : excused), expected);
  }

  /** Whether the worst word was expected, with no unexpected failure hiding behind it. */
  isAsExpected(actual: Outcomes, expected: Outcomes): boolean {
    return (actual & ~this.excusedBy(expected) & (this.failures | (actual & -actual))) === 0;
  }

  private setOf(words: readonly string[]): Outcomes {
    return words.reduce((set, word) => set | (this.bitOf.get(word) ?? 0), 0);
  }
}
