import type { JsonObject } from '@libs/support/json/values';
import type { Benchmarks } from '../benchmarks/benchmarks';
import { GoBenchEvents } from '../benchmarks/go-bench-events';
import { type Finding, type Findings, isFailing, type Story } from '../findings';
import { asText } from '../json/json-reader';
import { fromSeconds } from '../json/loose-values';
import type { Attempt } from '../report';
import { goPackageName } from '../test-names';
import { describeFailure } from '../text';
import { CUT_OFF, type EventReader, NEVER_ENDED } from './event-reader';

const ENDS = new Map<unknown, Attempt>([
  ['pass', 'PASS'],
  ['fail', 'FAIL'],
  ['skip', 'SKIP'],
]);
const FRAMING = /^[ \t]*(=== (RUN|PAUSE|CONT|NAME)|--- (PASS|FAIL|SKIP):) .*\n?/gm;

/** One run of one package's test program. */
interface Run {
  /** What each test that has not ended has printed. */
  running: Map<string, string>;
  ended: [string, Finding][];
  /** The latest result of each test. */
  results: Map<string, Finding>;
  output: string;
  benchmarks: GoBenchEvents;
}

export class GoReader implements EventReader {
  private readonly runs = new Map<string, Run>();
  /** By package: the latest result of each test in the runs that have ended, and the tests that ever failed. */
  private readonly earlier = new Map<string, { results: Map<string, Finding>; failed: Set<string> }>();
  /** Held to the end, since only a later run shows that a failure was retried. */
  private readonly held: Finding[] = [];
  private readonly buildOutput = new Map<string, string>();
  /** The builds that failed, until a package says that it failed for that reason. */
  private readonly failedBuilds = new Set<string>();

  constructor(
    private readonly found: Findings,
    private readonly benchmarks: Benchmarks,
  ) {}

  take(event: JsonObject): void {
    const [name, test, output, build] = [event.Package, event.Test, event.Output, event.ImportPath].map(
      (value) => asText(value) ?? '',
    ) as [string, string, string, string];
    const action = asText(event.Action);
    if (action === 'build-output') this.buildOutput.set(build, (this.buildOutput.get(build) ?? '') + output);
    if (action === 'build-fail') this.failedBuilds.add(build);
    if (!action || action.startsWith('build-')) return;
    if (action === 'start' && this.runs.has(name)) this.endRun(name);
    const run: Run = this.runs.get(name) ?? {
      running: new Map(),
      ended: [],
      results: new Map(),
      output: '',
      benchmarks: new GoBenchEvents(),
    };
    this.runs.set(name, run);
    const end = ENDS.get(action);
    const isBenchmark = test.startsWith('Benchmark');
    if (isBenchmark || !test) run.benchmarks.take(test, output, end);
    if (isBenchmark) return;
    if (test && end) this.endTest(name, test, end, fromSeconds(event.Elapsed));
    else if (end) this.endRun(name, end, asText(event.FailedBuild));
    else if (test && action === 'run') run.running.set(test, '');
    else if (run.running.has(test)) run.running.set(test, run.running.get(test)! + output);
    else run.output += output;
  }

  /** Before Go 1.24, a failed build was told only in plain text. */
  takeText(line: string): void {
    const name = /^FAIL\s+(\S+) \[(build|setup) failed\]/.exec(line)?.[1];
    if (name) this.failedBuilds.add(name);
  }

  finish(): void {
    for (const name of [...this.runs.keys()]) this.endRun(name);
    for (const finding of this.held) this.found.add(finding);
    for (const build of this.failedBuilds) {
      const story = describeFailure('The build failed', this.buildOutput.get(build));
      this.found.addError([goPackageName(build.replace(/(_test)? \[.*/s, '')), '(package)'], story);
    }
  }

  private endTest(name: string, test: string, attempt: Attempt, milliseconds?: number, headline?: string): void {
    const run = this.runs.get(name)!;
    const story = attempt === 'PASS' ? {} : storyOf(run.running.get(test), headline);
    const finding: Finding = { path: [goPackageName(name), test], attempts: [attempt], milliseconds, ...story };
    run.running.delete(test);
    run.ended.push([test, finding]);
    run.results.set(test, finding);
  }

  private endRun(name: string, end?: Attempt, failedBuild?: string): void {
    const run = this.runs.get(name)!;
    for (const [test, output] of [...run.running]) {
      run.running.set(test, output + run.output);
      this.endTest(name, test, 'ERROR', undefined, NEVER_ENDED);
    }
    this.runs.delete(name);
    this.markRetries(name, run);
    for (const [, finding] of run.ended) this.held.push(finding);
    if (!end) this.found.doubt(CUT_OFF);
    if (failedBuild) this.failedBuilds.delete(failedBuild);
    const hasBadBenchmark = run.benchmarks.report(goPackageName(name), end, this.benchmarks);
    if (end !== 'FAIL' || hasBadBenchmark || run.ended.some(([, { attempts }]) => isFailing(attempts))) return;
    const story = failedBuild
      ? describeFailure('The build failed', this.buildOutput.get(failedBuild))
      : storyOf(run.output);
    this.found.addError([goPackageName(name), '(package)'], story);
  }

  /** gotestsum retries in a later run that has only tests which failed. The repeats of `-count` are in one run. */
  private markRetries(name: string, { ended, results }: Run): void {
    const earlier = this.earlier.get(name) ?? { results: new Map<string, Finding>(), failed: new Set<string>() };
    this.earlier.set(name, earlier);
    const isRerun = ended.every(([test]) => earlier.failed.has(test.split('/', 1)[0]!));
    for (const [test, finding] of results) {
      const previous = earlier.results.get(test);
      if (previous && isRerun) previous.willBeRetried = true;
      earlier.results.set(test, finding);
    }
    for (const [test, { attempts }] of ended) if (isFailing(attempts)) earlier.failed.add(test);
  }
}

function storyOf(output = '', headline?: string): Story {
  const text = output.replace(FRAMING, '');
  return describeFailure(/^(panic|fatal error): .*/m.exec(text)?.[0] ?? headline, text);
}
