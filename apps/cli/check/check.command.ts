import { pipeline } from 'node:stream/promises';
import { type Command, Option } from 'commander';
import type { Direction } from '@libs/domain/measurements/measurement';
import { ranNothing, type ReportedRun } from '@libs/reports/read-reports';
import type { Repeats } from '@libs/reports/report';
import { unexpectedFailuresOf } from '@libs/reports/unexpected-failures';
import { InvalidInput, quote } from '@libs/support/errors';
import { ApiClient, type ClientOptions, NoKey, withClientOptions } from '../api-client';
import { thisBuild } from '../ci/this-build';
import { type ConfigurationOptions, withConfigurationOptions } from '../configuration-options';
import { EXIT_OF_OUTCOME } from '../exit-codes';
import { writeWhole } from '../files';
import { each, percentage } from '../option-values';
import { gateLines, gateMarkdown } from '../performance/gate-output';
import { judgeMeasurements } from '../performance/judge-measurements';
import { betterOption } from '../reports/better-option';
import { FILES_HELP, loadReports } from '../reports/find-reports';
import { GitCheckout } from '../reports/git-checkout';
import { repeatsOption } from '../reports/repeats-option';
import { printResult } from '../terminal';
import { annotationsOf } from './annotations';
import { checkJson, checkLines, checkMarkdown } from './check-output';
import { configurationsToTry } from './configurations-to-try';
import { type ChangeOptions, describeChange } from './describe-change';
import { withCauses } from './failure-causes';
import { judgeRun } from './judge-run';
import { linkLine, linkMarkdown, pageLinkOf } from './page-link';
import { parseExitCode, withoutVerdict, withRunnerExit } from './runner-exit';

interface CheckOptions extends ChangeOptions, ConfigurationOptions, ClientOptions {
  suite?: string;
  strict?: boolean;
  repeats?: Repeats;
  better?: Direction;
  metric?: string[];
  least?: number;
  format: 'text' | 'markdown' | 'json';
  markdown?: boolean;
  runnerExit?: number;
  annotations?: string;
}

const WORST_FIRST = ['fail', 'unsure', 'pass'] as const;

const HELP = `Exit code: 0 if every failure is excused, 1 if one is new, 2 if it could not tell.
A benchmark that is slower than its base's own noise allows counts as a new failure.
With --runner-exit, it is also 2 if the runner failed and the report does not show why. A pull request that has no key,
where reading needs one, then gets 0 if the runner passed and 1 if it failed.

Examples:
  resultsdb check junit.xml --suite unit
  resultsdb check results/ --suite unit --base origin/main --markdown >> "$GITHUB_STEP_SUMMARY"`;

export function addCheckCommand(program: Command): void {
  const command = program
    .command('check')
    .description("tell which of a report's failures are new, and which were failing or flaky before; stores nothing")
    .argument('<files...>', FILES_HELP)
    .option('--suite <name>', 'required, unless the file is a saved upload')
    .option('--project <name>', "default: the checkout's repository")
    .option('--base <ref>', 'the commit or branch that the change is based on (default: from the checkout and the CI)')
    .option('--branch <name>', "whose history to judge by (default: the pull request's target, or the default branch)")
    .option('--strict', 'exit 2 if a test fails at the nearest tested commit, and the base itself has no result of it')
    .option(
      '--runner-exit <code>',
      "the test runner's exit code, so that a failure outside the report counts",
      parseExitCode,
    )
    .addOption(repeatsOption())
    .addOption(betterOption())
    .option('--metric <name>', 'of benchmarks, judge only this metric; may be repeated', each)
    .option('--least <percent>', 'of benchmarks, take a smaller change for none', percentage)
    .option('--annotations <file>', "also write GitHub's workflow commands for the failures that are not excused")
    .addOption(new Option('--format <kind>', 'how to print it').choices(['text', 'markdown', 'json']).default('text'))
    .option('--markdown', 'the same as --format markdown: for a pull request');
  withConfigurationOptions(command, 'The configuration (default: from this machine):');
  withClientOptions(command).addHelpText('after', HELP).action(check);
}

async function check(patterns: string[], options: CheckOptions): Promise<void> {
  const { run } = await loadReports(patterns, options.repeats, options.better);
  const suite = options.suite || run.header?.suite;
  if (typeof suite !== 'string') throw new InvalidInput('Give --suite: the name that these tests are uploaded under');
  const measurements = run.measurements.filter(({ metric }) => options.metric?.includes(metric) ?? true);
  if (options.metric && measurements.length === 0)
    throw new InvalidInput('No measurement has a metric that --metric names');
  if (ranNothing(run.summary) && measurements.length === 0)
    throw new InvalidInput('No test ran, so there is nothing to judge');

  const change = { ...describeChange(options, thisBuild(), new GitCheckout()), strict: options.strict };
  const { runnerExit, least } = options;
  const [client, configurations] = [new ApiClient(options.server), configurationsToTry(options, run.header)];
  const judged = await judgeRun(client, suite, run, change, configurations).catch((error: unknown) => {
    // CIs withhold secrets from a fork's pull request. A runner's exit code says nothing of speed, though.
    if (error instanceof NoKey && runnerExit !== undefined && thisBuild().pullRequest && measurements.length === 0)
      return undefined;
    throw error;
  });
  const format = options.json ? 'json' : options.markdown ? 'markdown' : options.format;
  if (!judged) return followRunner(runnerExit!, run, format === 'json');

  const tests = withCauses(withRunnerExit(judged, runnerExit), run.tests);
  const speed =
    measurements.length > 0
      ? await judgeMeasurements(client, suite, measurements, change, configurations, least)
      : undefined;
  const outcome = WORST_FIRST.find((one) => one === tests.outcome || one === speed?.outcome)!;
  const [testLines, speedLines] = format === 'markdown' ? [checkMarkdown, gateMarkdown] : [checkLines, gateLines];
  // That every benchmark ran is no news.
  const isNews = !speed || tests.outcome !== 'pass' || tests.failures.length + tests.missing + tests.skipped > 0;
  const absent = options.metric?.filter((name) => !measurements.some(({ metric }) => metric === name)) ?? [];
  speed?.warnings.push(
    ...absent.map((name) => `No measurement has the metric ${quote(name)}.`),
    ...(isNews ? [] : run.summary.warnings),
  );
  const link = await pageLinkOf(client, tests, change, configurations[0]!, thisBuild());
  const lines = [...(isNews ? testLines(tests) : []), ...(speed ? speedLines(speed) : [])];
  printResult(
    { json: format === 'json' },
    {
      ...checkJson(tests),
      outcome,
      url: link.url,
      ...(speed && { measurements: speed.measurements, measurement_warnings: speed.warnings }),
    },
    // In a log, the last line stays the verdict.
    format === 'markdown' ? [...lines, ...linkMarkdown(link)] : lines.toSpliced(-1, 0, linkLine(link)),
  );
  if (options.annotations) {
    const lines = annotationsOf(tests, run.tests, process.env.GITHUB_WORKSPACE || process.cwd());
    await writeWhole(options.annotations, (output) => pipeline([lines.map((line) => `${line}\n`).join('')], output));
  }
  process.exitCode = EXIT_OF_OUTCOME[outcome];
}

function followRunner(code: number, run: ReportedRun, json: boolean): void {
  const { outcome, warnings } = withoutVerdict(code, unexpectedFailuresOf(run.tests).length, run.doubts);
  printResult({ json }, { outcome, judged: false, warnings }, warnings);
  process.exitCode = EXIT_OF_OUTCOME[outcome];
}
