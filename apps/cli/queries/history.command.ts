import type { Command } from 'commander';
import type { FullHistory, HistoryRow } from '@libs/api/builds';
import { requestTo } from '@libs/api/requests';
import { failedSomeTries } from '@libs/domain/classification/classify';
import { configurationText } from '@libs/domain/configurations/configuration';
import { groupedBy } from '@libs/support/collections';
import { firstLine, timeText } from '@libs/support/wording';
import { ApiClient } from '../api-client';
import { EXIT } from '../exit-codes';
import { positiveInteger } from '../option-values';
import { type Line, paint, printResult } from '../terminal';
import { testsNamedLike } from './find-test';
import { commitNames, select, type SelectionOptions, withSelectionOptions } from './selection';

type History = FullHistory & { suite: string; test: string };

const HELP = `Exit code: 0 if the test has results, 1 if it has none or several tests match, 2 if the server could not tell.

Examples:
  resultsdb history tests/test_math.py::test_divides
  resultsdb history divides --suite unit --limit 50`;

export function addHistoryCommand(program: Command): void {
  const command = program
    .command('history')
    .description("show a test's latest results in each configuration, newest first")
    .argument('<test>', "its name or a part of it, in resultsdb's spelling or the runner's")
    .option('--limit <count>', 'results for each configuration', positiveInteger, 20);
  withSelectionOptions(command).addHelpText('after', HELP).action(showHistory);
}

async function showHistory(typed: string, options: SelectionOptions & { limit: number }): Promise<void> {
  const client = new ApiClient(options.server);
  const { suites, filter, titleOf } = await select(client, options);
  const historiesOf = async (test: string): Promise<History[]> => {
    const query = { ...filter, limit: options.limit };
    const found = suites.map(async (suite) => {
      const own = await client.call(requestTo('GET /api/history/:suite/:test', { path: { suite, test }, query }));
      return own.flatMap(bySdk).map((history) => ({ suite, test, ...history }));
    });
    return (await Promise.all(found)).flat();
  };
  const exact = await historiesOf(typed);
  const { names, isPlain } =
    exact.length > 0 ? { names: [], isPlain: false } : await testsNamedLike(client, suites, typed);
  const histories = isPlain ? await historiesOf(names[0]!) : exact;
  if (histories.length === 0) {
    process.exitCode = EXIT.findings;
    const others = names.filter((name) => name !== typed).map((name) => `  ${name}`);
    return printResult(
      options,
      [],
      [`No run has the test ${typed}.`, ...(others.length > 0 ? ['Tests with such a name:', ...others] : [])],
    );
  }
  const lines: Line[] = isPlain ? [names[0]!] : [];
  for (const history of options.json ? [] : histories) {
    const { project, branch, configuration, results } = history;
    const nameOf = await commitNames(
      client,
      project,
      results.map(({ uuid }) => uuid),
      [branch],
    );
    lines.push([paint('bold', `${titleOf(history)} on ${configurationText(configuration)}`)]);
    for (const result of results.toReversed()) lines.push(resultLine(result, nameOf(result.uuid)));
  }
  printResult(options, histories, lines);
}

function bySdk({ configuration, results, ...place }: FullHistory): FullHistory[] {
  return groupedBy(results, ({ sdk }) => sdk).map((own) => ({
    ...place,
    configuration: { ...configuration, sdk: own[0]!.sdk },
    results: own,
  }));
}

function resultLine(
  { start_time, actual, expected, time, message, superseded, former_name, ...extras }: HistoryRow,
  commit: string,
): Line {
  const wasRetried = failedSomeTries(extras);
  const isAsPlanned = actual.split(' ').every((word) => expected.split(' ').includes(word));
  const colour =
    actual === 'SKIP' || superseded
      ? 'gray'
      : actual === 'PASS' && !wasRetried
        ? 'green'
        : actual === 'PASS' || isAsPlanned
          ? 'yellow'
          : 'red';
  const remarks = [
    actual === 'SKIP' && 'skipped',
    superseded && 'run again later',
    former_name && `as ${former_name}`,
    expected !== 'PASS' && `expected ${expected}`,
    wasRetried && `flaky: ${String(extras.flakiness_num_tries)} tries`,
    typeof time === 'number' && `${Math.round(time).toLocaleString('en')} ms`,
    typeof message === 'string' && firstLine(message),
  ];
  return [
    `  ${timeText(start_time)}  ${commit.padEnd(12)}  `,
    paint(colour, actual.padEnd(7)),
    `  ${remarks.filter(Boolean).join('  ')}`.trimEnd(),
  ];
}
