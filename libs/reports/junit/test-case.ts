import { LIMITS } from '@libs/domain/limits';
import { markFor } from '@libs/domain/results/shorten-log';
import type { Attempt, Entry, ReportSink } from '../report';
import { describeFailure } from '../text';
import { nameCase, type Scope } from './case-names';
import { readSeconds } from './durations';
import { attemptOfWord } from './status-words';
import type { Attributes } from './xml-stream';

type Role = 'final' | 'earlier' | 'rerun';

const PROBLEMS = new Map<string, [Role, Attempt]>([
  ['failure', ['final', 'FAIL']],
  ['error', ['final', 'ERROR']],
  ['flakyFailure', ['earlier', 'FAIL']],
  ['flakyError', ['earlier', 'ERROR']],
  ['rerunFailure', ['rerun', 'FAIL']],
  ['rerunError', ['rerun', 'ERROR']],
]);
const OUTPUTS = new Set(['system-out', 'system-err']);
/** Of one element's text. Enough that a log is cut by its lines, and not here. */
const MOST_CHARACTERS = 32 * LIMITS.logBytes;

const MOST_INVOCATIONS = 100;

interface Passage {
  message?: string;
  text: string;
}

/** One `testcase` element, as its content streams by. */
export class TestCase {
  private readonly attempts: Record<Role, Attempt[]> = { final: [], earlier: [], rerun: [] };
  private readonly problems: Passage[] = [];
  private readonly outputs: Passage[] = [];
  private passage?: Passage;
  private skip?: Attributes;
  private invocations = 1;

  constructor(
    private readonly scope: Scope,
    private readonly attributes: Attributes,
  ) {}

  get isNameless(): boolean {
    return this.attributes.name === undefined && this.attributes.classname === undefined;
  }

  /** It holds a failure or an error, even one that does not count. */
  get hasProblem(): boolean {
    return this.problems.length > 0;
  }

  openChild(name: string, attributes: Attributes): void {
    const { message, type } = attributes;
    const problem = PROBLEMS.get(name);
    this.passage = problem || OUTPUTS.has(name) ? { message: message || undefined, text: '' } : undefined;
    if (name === 'skipped' || name === 'ignored') this.skip = attributes;
    if (!this.passage) return;
    (problem ? this.problems : this.outputs).push(this.passage);
    if (problem) this.attempts[problem[0]].push(problem[1]);
    if (problem && !message && type) this.passage.text = `${type}: `;
  }

  closeChild(): void {
    this.passage = undefined;
  }

  addText(text: string): void {
    if (!this.passage) return;
    const all = this.passage.text + text;
    const half = MOST_CHARACTERS / 2;
    // Twice the limit, so that many small pieces do not each cost a copy.
    this.passage.text =
      all.length > 2 * MOST_CHARACTERS
        ? `${all.slice(0, half)}\n${markFor(all.slice(half, -half))}\n${all.slice(-half)}`
        : all;
  }

  /** Jest's reporter can tell of retries only in a property. */
  noteProperty({ name = '', value }: Attributes): void {
    if (/\binvocations\b/.test(name)) this.invocations = Math.min(Number(value) || 1, MOST_INVOCATIONS);
  }

  finish(sink: ReportSink): Entry {
    const { earlier, rerun } = this.attempts;
    while (earlier.length < this.invocations - 1) earlier.push('FAIL');
    const entry = nameCase(this.scope, this.attributes);
    entry.attempts = earlier.concat(this.lastAttempts(sink));
    const { time = '' } = this.attributes;
    const { milliseconds, isAmbiguous } = readSeconds(time);
    if (isAmbiguous) sink.warn('A time could be read in two ways, and its comma was taken as a decimal one', time);
    if (milliseconds === undefined && time.trim()) sink.warn('A time is not a number, so it was left unknown', time);
    entry.milliseconds = milliseconds;
    if (rerun.length > 0) entry.reruns = rerun;
    const [first, ...others] = this.couldNotStart ? [{ message: this.skip!.message, text: '' }] : this.problems;
    if (first) {
      const texts = [...others, ...this.outputs].map(({ message, text }) => describeFailure(message, text).log);
      Object.assign(entry, describeFailure(headlineOf(first), first.text, texts.filter(Boolean).join('\n\n')));
    }
    return entry;
  }

  /** CTest fails such a test, but writes it as skipped. */
  private get couldNotStart(): boolean {
    const { name, classname, status } = this.attributes;
    return status === 'notrun' && name === classname && /^(?!SKIP_|disabled$)./i.test(this.skip?.message ?? '');
  }

  private lastAttempts(sink: ReportSink): Attempt[] {
    const { final } = this.attempts;
    const { status = '', result = '', flaky } = this.attributes;
    // Node runs a todo, and lets it fail.
    if (this.skip?.type === 'todo') return ['SKIP'];
    if (final.length > 0 && flaky === 'true') return [...final, 'PASS'];
    if (final.length > 0) return [final.includes('ERROR') ? 'ERROR' : 'FAIL'];
    if (this.skip) return [this.couldNotStart ? 'ERROR' : 'SKIP'];
    if (status === 'flaky') return ['FAIL', 'PASS'];
    const byResult = attemptOfWord(result) ?? 'PASS';
    const byStatus = attemptOfWord(status);
    if (byResult !== 'PASS') return [byResult];
    if (!byStatus) sink.warn('A status is not a known one, so it counts as FAIL', status);
    return [byStatus ?? 'FAIL'];
  }
}

/** pytest has one message for every file that it cannot import, and the cause on the last line that starts with "E". */
function headlineOf({ message, text }: Passage): string | undefined {
  const cause = message === 'collection failure' && [...text.matchAll(/^E {2,}(\S.*)/gm)].at(-1)?.[1];
  return cause ? `${message}: ${cause}` : message;
}
