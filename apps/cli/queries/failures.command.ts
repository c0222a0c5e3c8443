import type { Command } from 'commander';
import { type FailureGroup, groupFailures } from '@libs/analysis/clusters/group-failures';
import type { BuildFailure, ConfigurationBuilds } from '@libs/api/builds';
import { requestTo } from '@libs/api/requests';
import { type Configuration, configurationText } from '@libs/domain/configurations/configuration';
import { InvalidInput } from '@libs/support/errors';
import { numberOr } from '@libs/support/json/values';
import { counted, firstLine } from '@libs/support/wording';
import { askEachSuite, withSuites } from '../analysis/each-suite';
import { EXIT } from '../exit-codes';
import { type Line, paint, printResult } from '../terminal';
import { INDENT, sharedCauseLines } from './cause-lines';
import { type SelectionOptions, withSelectionOptions } from './selection';

interface FailuresOptions extends SelectionOptions {
  commit?: string;
  expected?: boolean;
}

/** The latest build of one configuration. */
interface Standing {
  project: string;
  suite: string;
  configuration: Configuration;
  uuid: number;
  commit: string;
  runs: number;
  empty_runs: number;
  doubtful_runs?: number;
  tests_run: number;
  failures: BuildFailure[];
  awaited: string[];
  retired?: true;
}

const HELP = `Exit code: 0 if nothing failed, 1 if something did, 2 if it could not tell: no run matches, one ran no test or went
wrong outside its tests, or a shard that was failing has yet to report.

Example:
  resultsdb failures --suite unit --branch pull/42`;

export function addFailuresCommand(program: Command): void {
  const command = program
    .command('failures')
    .description('list the tests that fail on the latest commit that each configuration has tested, by cause')
    .option('--commit <ref>', 'on this commit instead: a hash, a revision or an identifier')
    .option('--expected', 'also the failures that are expected');
  withSelectionOptions(command).addHelpText('after', HELP).action(showFailures);
}

async function showFailures(options: FailuresOptions): Promise<void> {
  const parameters = { ref: options.commit, limit: 1, failures: true, unexpected: !options.expected };
  const { answers, titleOf } = await askEachSuite(options, (path, filter) =>
    requestTo('GET /api/builds/:suite', { path, query: { ...filter, ...parameters } }),
  );
  const standings = withSuites(answers).map(standingOf);
  if (standings.length === 0) throw new InvalidInput(`No run matches${options.commit ? ` at ${options.commit}` : ''}`);
  printResult(
    options,
    standings,
    standings.flatMap((standing) => standingLines(standing, titleOf(standing))),
  );
  const counting = standings.filter(({ retired }) => !retired);
  if (counting.some(({ failures }) => failures.length > 0)) process.exitCode = EXIT.findings;
  else if (
    counting.some(({ empty_runs, doubtful_runs = 0, awaited }) => empty_runs + doubtful_runs + awaited.length > 0)
  )
    process.exitCode = EXIT.failed;
}

function standingOf({
  project,
  suite,
  configuration,
  results,
  latest,
  retired,
}: ConfigurationBuilds & { suite: string }): Standing {
  const { uuid, runs, empty_runs, doubtful_runs, stats } = results.at(-1)!;
  const tests_run = Number(stats.tests_run) + numberOr(stats.tests_passed_unlisted, 0);
  return { project, suite, configuration, uuid, runs, empty_runs, doubtful_runs, tests_run, ...latest!, retired };
}

function standingLines(
  { configuration, commit, runs, empty_runs, doubtful_runs, tests_run, failures, awaited, retired }: Standing,
  suite: string,
): Line[] {
  const title = paint('bold', `${suite} on ${configurationText(configuration)}`);
  if (retired)
    return [
      [
        title,
        paint('gray', ` has not run since ${commit}, where ${failures.length || 'none'} failed, and no longer counts`),
      ],
    ];
  const outcome =
    failures.length > 0
      ? paint('red', `${failures.length.toLocaleString('en')} failed`)
      : empty_runs > 0
        ? paint('yellow', runs > 1 ? `no test ran in ${empty_runs} of the runs` : 'no test ran')
        : doubtful_runs
          ? paint('yellow', 'no test failed, but a report says that the run went wrong')
          : paint(awaited.length > 0 ? 'yellow' : 'green', awaited.length > 0 ? 'none failed so far' : 'none failed');
  const size = `${counted(tests_run, 'result')}${runs > 1 ? ` in ${runs} runs` : ''}`;
  return [
    [title, ` at ${commit}: ${size}, `, outcome],
    ...groupFailures(failures).flatMap(groupLines),
    ...awaited.map((test) => [
      '  ',
      paint('yellow', 'awaited'),
      `  ${test}`,
      paint('gray', '  failed when it last ran'),
    ]),
  ];
}

function groupLines(group: FailureGroup<BuildFailure>): Line[] {
  if (group.failures.length > 1) return sharedCauseLines(group, 'red');
  const { test, actual, message } = group.failures[0]!;
  return [
    ['  ', paint('red', actual.padEnd(7)), `  ${test}`],
    ...(message ? [[paint('gray', INDENT + firstLine(message))]] : []),
  ];
}
