import type { Command } from 'commander';
import { requestTo } from '@libs/api/requests';
import { secondsOfUuid } from '@libs/domain/commits/commit';
import { percent, timeText } from '@libs/support/wording';
import { positiveInteger } from '../option-values';
import { type SelectionOptions, withSelectionOptions } from '../queries/selection';
import { type Line, paint, printResult } from '../terminal';
import { askEachSuite, configurationsText, withSuites } from './each-suite';

type FlakyOptions = SelectionOptions & { unexpected?: boolean; limit: number };

export function addFlakyCommand(program: Command): void {
  const command = program
    .command('flaky')
    .description('rank the tests that fail by chance. The score is flakes in 100 runs, with recent runs weighing more')
    .option('--unexpected', 'leave out those whose expectations allow for it')
    .option('--limit <count>', 'for each suite', positiveInteger, 20);
  withSelectionOptions(command).action(showFlaky);
}

async function showFlaky(options: FlakyOptions): Promise<void> {
  const { answers, titleOf } = await askEachSuite(options, (path, filter) =>
    requestTo('GET /api/flaky/:suite', {
      path,
      query: { ...filter, unexpected: options.unexpected, limit: options.limit },
    }),
  );
  const tests = withSuites(answers).sort((a, b) => b.score - a.score);
  const lines = tests.flatMap(({ project, suite, test, score, rate, configurations, since_uuid, expected }): Line[] => [
    [paint('yellow', score.toFixed(1).padStart(5)), `  ${percent(rate).padStart(4)}  ${test}`],
    [
      paint(
        'gray',
        `             ${titleOf({ project, suite })} on ${configurationsText(configurations)}, since ${timeText(secondsOfUuid(since_uuid))}${expected ? ', expected' : ''}`,
      ),
    ],
  ]);
  printResult(
    options,
    tests,
    tests.length > 0 ? [[paint('bold', 'Score  Rate  Test')], ...lines] : ['No flaky tests.'],
  );
}
