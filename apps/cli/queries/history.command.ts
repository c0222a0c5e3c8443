import type { Command } from 'commander';
import { failedSomeTries } from '@libs/domain/classification/classify';
import { configurationText } from '@libs/domain/configurations/configuration';
import { timeText } from '@libs/domain/wording';
import type { TestResult } from '@libs/read-models/results/find-test-results.query';
import type { RunGroup } from '@libs/read-models/runs/read-histories';
import { ApiClient } from '../api-client';
import { EXIT } from '../exit-codes';
import { positiveInteger } from '../option-values';
import { type Line, paint, printResult } from '../terminal';
import { commitNames, queryString, select, type SelectionOptions, withSelectionOptions } from './selection';

type History = RunGroup<TestResult> & { suite: string };

const HELP = `Exit code: 0 if the test has results, 1 if it has none, 2 if the server could not tell.

Example:
  resultsdb history tests.test_math/test_divides --suite unit --limit 50`;

export function addHistoryCommand(program: Command): void {
  const command = program
    .command('history')
    .description("show a test's latest results in each configuration, newest first")
    .argument('<test>', 'its full name, as resultsdb failures prints it')
    .option('--limit <count>', 'results for each configuration', positiveInteger, 20);
  withSelectionOptions(command).addHelpText('after', HELP).action(showHistory);
}

async function showHistory(test: string, options: SelectionOptions & { limit: number }): Promise<void> {
  const client = new ApiClient(options.server);
  const { suites, filter } = await select(client, options);
  const histories: History[] = [];
  for (const suite of suites) {
    const path = `/api/results/${encodeURIComponent(suite)}/${encodeURIComponent(test)}`;
    const groups = await client.get<RunGroup<TestResult>[]>(
      `${path}?${queryString({ ...filter, limit: options.limit })}`,
    );
    histories.push(...groups.map((group) => ({ suite, ...group })));
  }
  if (histories.length === 0) {
    process.exitCode = EXIT.findings;
    return printResult(options, [], [`No run has the test ${test}.`, ...(await suggestions(client, suites, test))]);
  }
  const uuids = histories.flatMap(({ results }) => results.map(({ uuid }) => uuid));
  const nameOf = await commitNames(client, options.json ? [] : uuids, options.branch);
  const lines = histories.flatMap(({ suite, configuration, results }): Line[] => [
    [paint('bold', `${suite} on ${configurationText(configuration)}`)],
    ...results.toReversed().map((result) => resultLine(result, nameOf(result.uuid))),
  ]);
  printResult(options, histories, lines);
}

function resultLine({ start_time, actual, expected, time, message, ...extras }: TestResult, commit: string): Line {
  const wasRetried = failedSomeTries(extras);
  const isAsPlanned = actual.split(' ').every((word) => expected.split(' ').includes(word));
  const colour = actual === 'PASS' && !wasRetried ? 'green' : actual === 'PASS' || isAsPlanned ? 'yellow' : 'red';
  const remarks = [
    expected !== 'PASS' && `expected ${expected}`,
    wasRetried && `flaky: ${String(extras.flakiness_num_tries)} tries`,
    typeof time === 'number' && `${Math.round(time).toLocaleString('en')} ms`,
    typeof message === 'string' && message.split('\n', 1)[0]!.slice(0, 120),
  ];
  return [
    `  ${timeText(start_time)}  ${commit.padEnd(12)}  `,
    paint(colour, actual.padEnd(7)),
    `  ${remarks.filter(Boolean).join('  ')}`.trimEnd(),
  ];
}

async function suggestions(client: ApiClient, suites: readonly string[], test: string): Promise<string[]> {
  const query = queryString({ test, limit: 10 });
  const names = await Promise.all(
    suites.map((suite) => client.get<string[]>(`/api/${encodeURIComponent(suite)}/tests?${query}`)),
  );
  const others = [...new Set(names.flat())].filter((name) => name !== test).slice(0, 10);
  return others.length > 0 ? ['Tests with such a name:', ...others.map((name) => `  ${name}`)] : [];
}
