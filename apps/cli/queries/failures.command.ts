import type { Command } from 'commander';
import { type Configuration, configurationText, exactQuery } from '@libs/domain/configurations/configuration';
import { InvalidInput } from '@libs/domain/errors';
import { numberOr } from '@libs/domain/json/values';
import { counted } from '@libs/domain/wording';
import type { RunFailures } from '@libs/read-models/failures/find-failures.query';
import type { RunGroup } from '@libs/read-models/runs/read-histories';
import type { SuiteResult } from '@libs/read-models/summaries/summaries.projection';
import { ApiClient } from '../api-client';
import { EXIT } from '../exit-codes';
import { type Line, paint, printResult } from '../terminal';
import {
  commitNames,
  type Parameters,
  queryString,
  select,
  type SelectionOptions,
  withSelectionOptions,
} from './selection';

interface FailuresOptions extends SelectionOptions {
  commit?: string;
  expected?: boolean;
}

/** All the runs of one commit in one configuration, so that a green shard cannot hide a red one. */
interface Standing {
  suite: string;
  configuration: Configuration;
  uuid: number;
  runs: number;
  empty_runs: number;
  tests_run: number;
  failures: { test: string; actual: string }[];
}

const HELP = `Exit code: 0 if nothing failed, 1 if something did, 2 if it could not tell: no run matches, or one ran no test.

Example:
  resultsdb failures --suite unit --branch pull/42`;

export function addFailuresCommand(program: Command): void {
  const command = program
    .command('failures')
    .description('list the tests that fail on the latest commit that each configuration has tested')
    .option('--commit <ref>', 'on this commit instead: a hash, a revision or an identifier')
    .option('--expected', 'also the failures that are expected');
  withSelectionOptions(command).addHelpText('after', HELP).action(showFailures);
}

async function showFailures(options: FailuresOptions): Promise<void> {
  const client = new ApiClient(options.server);
  const { suites, filter } = await select(client, options);
  const standings: Standing[] = [];
  for (const suite of suites) {
    const query = queryString({ ...filter, ref: options.commit, limit: 1 });
    for (const { configuration, results } of await client.get<RunGroup<SuiteResult>[]>(
      `/api/results/${encodeURIComponent(suite)}?${query}`,
    )) {
      const { sdk, ...history } = configuration;
      standings.push(await standingOf(client, { suite, configuration: history, uuid: results[0]!.uuid }, options));
    }
  }
  if (standings.length === 0) throw new InvalidInput(`No run matches${options.commit ? ` at ${options.commit}` : ''}`);
  const nameOf = await commitNames(
    client,
    standings.map(({ uuid }) => uuid),
    options.branch,
  );
  printResult(
    options,
    standings,
    standings.flatMap((standing) => standingLines(standing, nameOf(standing.uuid))),
  );
  if (standings.some(({ failures }) => failures.length > 0)) process.exitCode = EXIT.findings;
  else if (standings.some(({ empty_runs }) => empty_runs > 0)) process.exitCode = EXIT.failed;
}

async function standingOf(
  client: ApiClient,
  place: Pick<Standing, 'suite' | 'configuration' | 'uuid'>,
  { branch, expected, sdk }: FailuresOptions,
): Promise<Standing> {
  const exactly: Parameters = { ...exactQuery(place.configuration), sdk, branch, uuid: place.uuid };
  const rows = async <Row>(route: string, more: Parameters = {}): Promise<Row[]> => {
    const path = `/api/${route}/${encodeURIComponent(place.suite)}?${queryString({ ...exactly, ...more })}`;
    return (await client.get<RunGroup<Row>[]>(path)).flatMap(({ results }) => results);
  };
  const sizes = (await rows<SuiteResult>('results')).map(
    ({ stats }) => Number(stats.tests_run) + numberOr(stats.tests_passed_unlisted, 0),
  );
  const failing = (await rows<RunFailures>('failures', { collapsed: false, unexpected: !expected })).flatMap(
    Object.entries<string | number>,
  );
  const words = new Map(failing.filter((entry): entry is [string, string] => typeof entry[1] === 'string'));
  return {
    ...place,
    runs: sizes.length,
    empty_runs: sizes.filter((size) => size === 0).length,
    tests_run: sizes.reduce((sum, size) => sum + size, 0),
    failures: [...words.keys()].sort().map((test) => ({ test, actual: words.get(test)! })),
  };
}

function standingLines(
  { suite, configuration, runs, empty_runs, tests_run, failures }: Standing,
  commit: string,
): Line[] {
  const outcome =
    failures.length > 0
      ? paint('red', `${failures.length.toLocaleString('en')} failed`)
      : empty_runs > 0
        ? paint('yellow', runs > 1 ? `no test ran in ${empty_runs} of the runs` : 'no test ran')
        : paint('green', 'none failed');
  const size = `${counted(tests_run, 'result')}${runs > 1 ? ` in ${runs} runs` : ''}`;
  return [
    [paint('bold', `${suite} on ${configurationText(configuration)}`), ` at ${commit}: ${size}, `, outcome],
    ...failures.map(({ test, actual }) => ['  ', paint('red', actual.padEnd(7)), `  ${test}`]),
  ];
}
