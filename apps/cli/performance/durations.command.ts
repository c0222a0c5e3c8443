import type { Command } from 'commander';
import type { Durations, Slowdown } from '@libs/api/measurements';
import { requestTo } from '@libs/api/requests';
import { configurationText } from '@libs/domain/configurations/configuration';
import { changeText, valueText } from '@libs/domain/measurements/measurement-text';
import { askEachSuite, withSuites } from '../analysis/each-suite';
import { suspectLines } from '../analysis/suspect-lines';
import { positiveInteger } from '../option-values';
import { type SelectionOptions, withSelectionOptions } from '../queries/selection';
import { type Line, paint, printResult } from '../terminal';

const timeText = (milliseconds: number): string =>
  milliseconds < 1000 ? valueText(milliseconds, 'ms') : valueText(milliseconds / 1000, 's');

export function addDurationsCommand(program: Command): void {
  const command = program
    .command('durations')
    .description("list a suite's slowest tests, and those that became slower, with the commits that may be to blame")
    .option('--limit <count>', 'tests in each list', positiveInteger, 10);
  withSelectionOptions(command).action(showDurations);
}

async function showDurations(options: SelectionOptions & { limit: number }): Promise<void> {
  const { answers, titleOf } = await askEachSuite(options, (path, filter) =>
    requestTo('GET /api/durations/:suite', { path, query: { ...filter, limit: options.limit } }),
  );
  const all = withSuites(answers);
  const lines = all.flatMap((one) => durationLines(one, titleOf(one)));
  printResult(options, all, lines.length > 0 ? lines : ['No test has a time.']);
}

function durationLines({ configuration, totals, slowest, slower }: Durations, suite: string): Line[] {
  return [
    [paint('bold', `${suite} on ${configurationText(configuration)}: ${timeText(totals.at(-1)!.value)} in all`)],
    ...slowest.map(({ test, time }) => `  ${timeText(time).padStart(10)}  ${test}`),
    ...slower.flatMap(slowdownLines),
    '',
  ];
}

function slowdownLines(slowdown: Slowdown): Line[] {
  const { test = 'The whole suite', before, after, change } = slowdown;
  return [
    ['  ', paint('red', `slower ${changeText(change)}`), `  ${test}, ${timeText(before)} to ${timeText(after)}`],
    ...suspectLines(slowdown),
  ];
}
