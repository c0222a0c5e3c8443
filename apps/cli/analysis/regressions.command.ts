import { type Command, Option } from 'commander';
import type { Regression } from '@libs/api/analysis';
import { requestTo } from '@libs/api/requests';
import { secondsOfUuid } from '@libs/domain/commits/commit';
import { counted, firstLine, timeText } from '@libs/support/wording';
import { positiveInteger } from '../option-values';
import { type SelectionOptions, withSelectionOptions } from '../queries/selection';
import { type Line, paint, printResult } from '../terminal';
import { askEachSuite, configurationsText, firstOf, withSuites } from './each-suite';
import { suspectLines } from './suspect-lines';

interface RegressionsOptions extends SelectionOptions {
  status?: Regression['status'];
  test?: string;
  since?: string;
  limit: number;
}

const SHOWN = 8;

export function addRegressionsCommand(program: Command): void {
  const command = program
    .command('regressions')
    .description('list the tests that got worse, with the commits that may be to blame, newest first')
    .addOption(new Option('--status <status>', 'default: all').choices(['open', 'fixed', 'removed']))
    .option('--test <name>', 'only those that have this test')
    .option('--since <ref>', 'from this commit on')
    .option('--limit <count>', 'for each suite', positiveInteger, 20);
  withSelectionOptions(command).action(showRegressions);
}

async function showRegressions(options: RegressionsOptions): Promise<void> {
  const { status, test, since, limit } = options;
  const { answers, titleOf } = await askEachSuite(options, (path, filter) =>
    requestTo('GET /api/regressions/:suite', { path, query: { ...filter, status, test, after_ref: since, limit } }),
  );
  const regressions = withSuites(answers).sort((a, b) => b.bad_uuid - a.bad_uuid);
  printResult(
    options,
    regressions,
    regressions.length > 0 ? regressions.flatMap((one) => regressionLines(one, titleOf(one))) : ['No regressions.'],
  );
}

function regressionLines(regression: Regression, suite: string): Line[] {
  const { tests, configurations, kind, status, silenced, bad_uuid, message, added, unchanged, outage_commits } =
    regression;
  const state = silenced
    ? paint('yellow', 'open, but silenced')
    : status === 'removed'
      ? paint('gray', 'closed, as removed')
      : paint(status === 'open' ? 'red' : 'green', status);
  const what = added ? 'came in failing' : kind === 'failing' ? 'broke' : 'became flaky';
  return [
    [
      paint('bold', `${counted(tests.length, 'test')} of ${suite} ${what}`),
      ` by ${timeText(secondsOfUuid(bad_uuid))}: `,
      state,
    ],
    ...firstOf(
      tests.map((test) => `    ${test}`),
      SHOWN,
      '    ',
    ),
    ...(message ? [[paint('gray', `    ${firstLine(message)}`)]] : []),
    `  on ${configurationsText(configurations)}`,
    ...(unchanged
      ? ['  It began with no change in the code: that commit had passed before. No commit is to blame.']
      : suspectLines(regression)),
    ...(outage_commits
      ? [
          `  An outage hid the results of ${counted(outage_commits.length, 'commit')} in the range, which cannot be ruled out.`,
        ]
      : []),
    '',
  ];
}
