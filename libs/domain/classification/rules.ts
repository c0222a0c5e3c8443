import { digestOf } from '@libs/support/digest';

/** How result words are judged. Every count, failure list and summary derives from these. */
export interface Rules {
  /** Lower is worse. */
  ranks: Readonly<Record<string, number>>;
  /** Other spellings of ranked words. A word that is neither ranked nor aliased is dropped. */
  aliases: Readonly<Record<string, string>>;
  /** This word, and any worse one, is a failure. */
  failsAt: string;
  /** Expecting the key also excuses these words. */
  expectedCovers: Readonly<Record<string, readonly string[]>>;
}

export const DEFAULT_RULES: Rules = {
  ranks: { CRASH: 0, TIMEOUT: 8, IMAGE: 16, AUDIO: 24, TEXT: 32, FAIL: 40, ERROR: 48, WARNING: 56, PASS: 64 },
  aliases: {},
  failsAt: 'ERROR',
  expectedCovers: { FAIL: ['IMAGE', 'AUDIO', 'TEXT'] },
};

/** A short name that is the same for equal rules, however their keys are ordered. */
export function rulesId({ ranks, aliases, failsAt, expectedCovers }: Rules): string {
  const sorted = (record: object): string[] =>
    Object.entries(record)
      .map((entry) => JSON.stringify(entry))
      .sort();
  return digestOf(sorted(ranks), sorted(aliases), failsAt, sorted(expectedCovers)).slice(0, 12);
}
