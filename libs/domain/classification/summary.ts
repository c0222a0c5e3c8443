import { type Classifier, type Outcomes, worstOf } from './classifier';

/** The weight of a run, by the uuid of its commit. */
export type Weights = ReadonlyMap<number, number>;

export interface Neighbourhood {
  /** The uuid asked about, if any, and whether a commit of the branch has it. */
  anchor?: { uuid: number; isCommit: boolean };
  /** The uuids of the commits before the anchor (or before now) and after it, nearest first. */
  earlier: readonly number[];
  later: readonly number[];
}

/** Weights fall by one for each commit further from the anchor, and reach zero after `reach` commits. */
export function weighCommits({ anchor, earlier, later }: Neighbourhood, reach: number): Weights {
  const weights = new Map<number, number>();
  const descend = (uuids: readonly number[], from: number): void => {
    uuids.slice(0, from).forEach((uuid, distance) => weights.set(uuid, from - distance));
  };
  descend(earlier, reach);
  if (anchor) {
    descend(later, anchor.isCommit ? reach : reach + 1);
    weights.set(anchor.uuid, 2 * (reach + 1));
  }
  return weights;
}

export interface WeighedResult {
  weight: number;
  actual: Outcomes;
  expected: Outcomes;
}

export type Share = number | { expected?: number; unexpected?: number };

/** Adds up the weight under each word. A result of several words counts under its worst. */
export class Summary {
  private readonly buckets: { word: string; expected: number; unexpected: number }[];
  private total = 0;

  constructor(private readonly classifier: Classifier) {
    this.buckets = classifier.words.map((word) => ({ word, expected: 0, unexpected: 0 }));
  }

  add({ weight, actual, expected }: WeighedResult): void {
    this.buckets[worstOf(actual)]![this.classifier.isAsExpected(actual, expected) ? 'expected' : 'unexpected'] +=
      weight;
    this.total += weight;
  }

  /** Percentages, rounded down. Undefined when nothing carries weight. */
  shares(splitByExpectation: boolean): Record<string, Share> | undefined {
    if (this.total === 0) return undefined;
    const percent = (weight: number): number => Math.floor((100 * weight) / this.total);
    const share = (expected: number, unexpected: number): Share =>
      splitByExpectation
        ? { ...(expected && { expected: percent(expected) }), ...(unexpected && { unexpected: percent(unexpected) }) }
        : percent(expected + unexpected);
    return Object.fromEntries(
      this.buckets.map(({ word, expected, unexpected }) => [word.toLowerCase(), share(expected, unexpected)]),
    );
  }
}
