import { type Command, Option } from 'commander';
import type { PerformanceChange } from '@libs/api/measurements';
import { requestTo } from '@libs/api/requests';
import { secondsOfUuid } from '@libs/domain/commits/commit';
import { configurationText } from '@libs/domain/configurations/configuration';
import { changeText, moveText } from '@libs/domain/measurements/measurement-text';
import { groupedBy } from '@libs/support/collections';
import { InvalidInput } from '@libs/support/errors';
import { counted, timeText } from '@libs/support/wording';
import { askEachSuite, firstOf, withSuites } from '../analysis/each-suite';
import { suspectLines } from '../analysis/suspect-lines';
import { ApiClient, type ClientOptions, withClientOptions } from '../api-client';
import { percentage, positiveInteger } from '../option-values';
import { type SelectionOptions, withSelectionOptions } from '../queries/selection';
import { type Line, paint, printResult } from '../terminal';

interface ChangesOptions
  extends SelectionOptions, Partial<Pick<PerformanceChange, 'kind' | 'status' | 'test' | 'metric'>> {
  least?: number;
  since?: string;
  limit: number;
}

interface AcceptOptions extends ClientOptions {
  suite: string;
  project?: string;
  test?: string;
  metric?: string;
  reason?: string;
  undo?: boolean;
}

const SHOWN = 12;

export function addChangesCommands(program: Command): void {
  const changes = program
    .command('changes')
    .description(
      'list the benchmarks that became slower or faster, with the commits that may be to blame, newest first',
    )
    .addOption(new Option('--kind <kind>', 'default: both').choices(['regression', 'improvement']))
    .addOption(new Option('--status <status>', 'default: all').choices(['open', 'recovered', 'accepted']))
    .option('--test <name>', 'only those of this test')
    .option('--metric <name>', 'only those of this metric')
    .option('--least <percent>', 'only those of at least this size', percentage)
    .option('--since <ref>', 'from this commit on')
    .option('--limit <count>', 'for each suite', positiveInteger, 100);
  withSelectionOptions(changes).action(showChanges);

  const accept = program
    .command('accept')
    .description('say that the performance changes at a commit are intended')
    .argument('<ref>', "one of the change's suspects")
    .requiredOption('--suite <name>')
    .option('--project <name>', 'if several have that commit')
    .option('--test <name>', 'default: every test')
    .option('--metric <name>', 'default: every metric')
    .option('--reason <text>', 'required, unless with --undo')
    .addOption(new Option('--undo', 'take the same acceptance back').conflicts('reason'));
  withClientOptions(accept).action(acceptChanges);
}

async function showChanges(options: ChangesOptions): Promise<void> {
  const { kind, status, test, metric, least, since, limit } = options;
  const { answers, titleOf } = await askEachSuite(options, (path, filter) =>
    requestTo('GET /api/changes/:suite', {
      path,
      query: { ...filter, kind, status, test, metric, least, after_ref: since, limit },
    }),
  );
  const changes = withSuites(answers).sort((a, b) => b.bad_uuid - a.bad_uuid);
  if (changes.length === 0)
    await requireSeries(
      options,
      answers.map(([suite]) => suite),
    );
  const ranges = groupedBy(changes, (change) => `${change.good_uuid} ${change.bad_uuid} ${titleOf(change)}`);
  const lines = ranges.flatMap((own): Line[] => [
    [
      paint('bold', `${counted(own.length, 'change')} in ${titleOf(own[0]!)}`),
      ` by ${timeText(secondsOfUuid(own[0]!.bad_uuid))}`,
    ],
    ...firstOf(own.map(changeLine), SHOWN, '    '),
    ...suspectLines(own[0]!),
    '',
  ]);
  printResult(options, changes, lines.length > 0 ? lines : ['No changes.']);
}

/** A mistyped name must not read as "No changes". */
async function requireSeries({ server, test, metric }: ChangesOptions, suites: readonly string[]): Promise<void> {
  if (test === undefined && metric === undefined) return;
  for (const suite of suites) {
    const names = await new ApiClient(server).call(requestTo('GET /api/series/:suite', { path: { suite } }));
    if (names.some((one) => one.test === (test ?? one.test) && one.metric === (metric ?? one.metric))) return;
  }
  throw new InvalidInput('No series matches --test and --metric');
}

function changeLine(change: PerformanceChange): Line {
  const { kind, status, reason, before, after, configuration } = change;
  const colour = status !== 'open' ? 'gray' : kind === 'regression' ? 'red' : 'green';
  const since = status === 'accepted' ? `, accepted: ${reason}` : status === 'recovered' ? ', since undone' : '';
  return [
    '    ',
    paint(colour, `${changeText(change.change)} ${kind}`),
    `  ${moveText(change, before, after)}, on ${configurationText(configuration)}${since}`,
  ];
}

async function acceptChanges(ref: string, options: AcceptOptions): Promise<void> {
  const { suite, project, test, metric, reason, undo } = options;
  if (!undo && !reason) throw new InvalidInput('Give --reason: why the change is intended');
  const answer = await new ApiClient(options.server).call(
    requestTo('POST /api/admin/accepted-changes', { body: { suite, ref, project, test, metric, reason } }),
  );
  printResult(options, answer, [`The changes at ${ref} are ${undo ? 'no longer' : 'now'} accepted.`]);
}
