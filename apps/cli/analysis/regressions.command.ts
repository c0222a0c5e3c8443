import { type Command, Option } from 'commander';
import { secondsOfUuid } from '@libs/domain/commits/commit';
import { commitName } from '@libs/domain/commits/references';
import { counted, timeText } from '@libs/domain/wording';
import type { Regression } from '@libs/read-models/trends/find-regressions.query';
import { positiveInteger } from '../option-values';
import { type SelectionOptions, withSelectionOptions } from '../queries/selection';
import { type Line, paint, printResult } from '../terminal';
import { askEachSuite, configurationsText, firstOf, withSuites } from './each-suite';

interface RegressionsOptions extends SelectionOptions {
  status?: string;
  test?: string;
  since?: string;
  limit: number;
}

const SHOWN = 8;

export function addRegressionsCommand(program: Command): void {
  const command = program
    .command('regressions')
    .description('list the tests that got worse, with the commits that may be to blame, newest first')
    .addOption(new Option('--status <status>', 'default: both').choices(['open', 'fixed']))
    .option('--test <name>', 'only those that have this test')
    .option('--since <ref>', 'from this commit on')
    .option('--limit <count>', 'for each suite', positiveInteger, 20);
  withSelectionOptions(command).action(showRegressions);
}

async function showRegressions(options: RegressionsOptions): Promise<void> {
  const { status, test, since, limit } = options;
  const { answers } = await askEachSuite<Regression[]>(options, 'regressions', {
    status,
    test,
    after_ref: since,
    limit,
  });
  const regressions = withSuites(answers).sort((a, b) => b.bad_uuid - a.bad_uuid);
  printResult(
    options,
    regressions,
    regressions.length > 0 ? regressions.flatMap(regressionLines) : ['No regressions.'],
  );
}

function regressionLines({
  suite,
  tests,
  configurations,
  kind,
  status,
  silenced,
  bad_uuid,
  commits,
}: Regression & { suite: string }): Line[] {
  const state = silenced ? paint('yellow', 'open, but silenced') : paint(status === 'open' ? 'red' : 'green', status);
  const suspects = commits
    .toReversed()
    .map((commit) =>
      `    ${commit.repository_id} ${commitName(commit)}  ${[commit.author?.name, commit.message?.split('\n', 1)[0]!.slice(0, 100)].filter(Boolean).join(': ')}`.trimEnd(),
    );
  return [
    [
      paint('bold', `${counted(tests.length, 'test')} of ${suite} ${kind === 'failing' ? 'broke' : 'became flaky'}`),
      ` by ${timeText(secondsOfUuid(bad_uuid))}: `,
      state,
    ],
    ...firstOf(
      tests.map((test) => `    ${test}`),
      SHOWN,
      '    ',
    ),
    `  on ${configurationsText(configurations)}`,
    `  ${counted(commits.length, 'suspect')}:`,
    ...firstOf(suspects, SHOWN, '    '),
    '',
  ];
}
