import { outcomeOf } from './outcomes';
import { type Attempt, type Entry, identityOf, type ReportSink } from './report';
import { joinName } from './test-names';
import { describeFailure, plainText } from './text';

const MOST_RETRIES = 100;
const LONGEST_CAUSE = 200;

export const UNEXPLAINED = 'It says that the run failed, but none of its tests did';

export interface Finding extends Omit<Entry, 'identity' | 'name'> {
  /** The parts of its name. */
  path: (string | undefined)[];
  /** What else tells it from a test with the same path. */
  key?: unknown;
}

export type Story = Pick<Entry, 'message' | 'log'>;

export const isFailing = (attempts: readonly Attempt[]): boolean => ['failed', 'errored'].includes(outcomeOf(attempts));

/** For tools that give only the number of tries before the last. */
export const afterFailures = (count: number | undefined, last: Attempt): Attempt[] => [
  ...Array<Attempt>(last === 'SKIP' ? 0 : Math.max(0, Math.min(Math.floor(count ?? 0), MOST_RETRIES))).fill('FAIL'),
  last,
];

/** Takes what a reader finds to the sink. It counts the failures, so that a reader can hold them against the totals. */
export class Findings {
  failures = 0;

  constructor(private readonly sink: ReportSink) {}

  /** A repeat is a retry only after an entry that says `willBeRetried`. */
  add({ path, key, ...entry }: Finding): void {
    if (isFailing(entry.attempts)) this.failures++;
    const milliseconds = Number.isFinite(entry.milliseconds) ? entry.milliseconds : undefined;
    this.sink.add({
      identity: identityOf(path, key),
      name: joinName(path),
      isNeverRepeated: true,
      ...entry,
      milliseconds,
    });
  }

  /** A failure that belongs to no test is an entry of its own. */
  addError(path: Finding['path'], story: Story, file?: string): void {
    this.add({ path, file, attempts: ['ERROR'], ...(story.message ? story : describeFailure('It gives no cause')) });
  }

  /** An unknown status is a failure: showing red as green is the worse mistake. */
  attemptOf(words: Readonly<Record<string, Attempt>>, status: unknown): Attempt {
    const word = typeof status === 'string' ? status : '';
    if (Object.hasOwn(words, word)) return words[word]!;
    this.warn('A status is not one that its format has, so it counts as FAIL', word);
    return 'FAIL';
  }

  /** Call it after the tests, if the report's own verdict or totals are red. */
  expectFailureSince(failuresBefore = 0): void {
    if (this.failures === failuresBefore) this.doubt(UNEXPLAINED);
  }

  warn(text: string, example?: string): void {
    this.sink.warn(text, example);
  }

  doubt(text: string, cause?: string): void {
    const line = plainText((cause ?? '').trim().slice(0, LONGEST_CAUSE)).split('\n', 1)[0];
    this.sink.doubt(line ? `${text}: ${line}` : text);
  }
}
