import type { Command } from 'commander';
import type { StaleExpectation, StaleExpectations } from '@libs/api/analysis';
import { requestTo } from '@libs/api/requests';
import { counted } from '@libs/support/wording';
import { positiveInteger } from '../option-values';
import { type SelectionOptions, withSelectionOptions } from '../queries/selection';
import { type Line, paint, printResult } from '../terminal';
import { askEachSuite, configurationsText, withSuites } from './each-suite';

type ExpectationsOptions = SelectionOptions & { runs?: number; limit: number };

const TITLES = { failing: 'Failing, and not marked so', passing: 'Marked as failing, but passing' } as const;

export function addExpectationsCommand(program: Command): void {
  const command = program
    .command('expectations')
    .description('list the tests that are marked as failing but keep passing, and those that keep failing unmarked')
    .option('--runs <count>', 'for how many runs in a row (default: 10)', positiveInteger)
    .option('--limit <count>', 'for each suite and list', positiveInteger, 100);
  withSelectionOptions(command).action(showExpectations);
}

async function showExpectations(options: ExpectationsOptions): Promise<void> {
  const { answers, titleOf } = await askEachSuite(options, (path, filter) =>
    requestTo('GET /api/expectations/:suite', { path, query: { ...filter, runs: options.runs, limit: options.limit } }),
  );
  const listOf = (now: keyof StaleExpectations): (StaleExpectation & { suite: string })[] =>
    withSuites(answers.map(([suite, lists]) => [suite, lists[now]]));
  const stale = { failing: listOf('failing'), passing: listOf('passing') };
  const lines = (['failing', 'passing'] as const).flatMap((now): Line[] => [
    [paint('bold', `${TITLES[now]}: ${stale[now].length || 'none'}`)],
    ...stale[now].map(({ project, suite, test, runs, configurations }) => [
      `  ${test}  `,
      paint(
        'gray',
        `${counted(runs, 'run')} of ${titleOf({ project, suite })} on ${configurationsText(configurations)}`,
      ),
    ]),
  ]);
  printResult(options, stale, lines);
}
