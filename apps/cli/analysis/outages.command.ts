import { type Command, Option } from 'commander';
import type { FoundOutage } from '@libs/api/analysis';
import { requestTo } from '@libs/api/requests';
import { counted, firstLine, timeText } from '@libs/support/wording';
import { positiveInteger } from '../option-values';
import { type SelectionOptions, withSelectionOptions } from '../queries/selection';
import { type Line, paint, printResult } from '../terminal';
import { askEachSuite, configurationsText, withSuites } from './each-suite';
import { suspectLines } from './suspect-lines';

type OutagesOptions = SelectionOptions & { status?: FoundOutage['status']; limit: number };

export function addOutagesCommand(program: Command): void {
  const command = program
    .command('outages')
    .description('list the stretches of runs in which most tests failed or vanished together, newest first')
    .addOption(new Option('--status <status>', 'default: both').choices(['open', 'closed']))
    .option('--limit <count>', 'for each suite', positiveInteger, 20);
  withSelectionOptions(command).action(showOutages);
}

async function showOutages(options: OutagesOptions): Promise<void> {
  const { answers, titleOf } = await askEachSuite(options, (path, filter) =>
    requestTo('GET /api/outages/:suite', { path, query: { ...filter, status: options.status, limit: options.limit } }),
  );
  const outages = withSuites(answers).sort((a, b) => b.first_uuid - a.first_uuid);
  printResult(
    options,
    outages,
    outages.length > 0 ? outages.flatMap((one) => outageLines(one, titleOf(one))) : ['No outages.'],
  );
}

function outageLines(outage: FoundOutage, suite: string): Line[] {
  const { tests, runs, start_time, status, message, configurations, reason, cause } = outage;
  return [
    [
      paint('bold', `An outage of ${suite} took ${counted(tests, 'test')} along`),
      `, in ${counted(runs, 'run')} from ${timeText(start_time)}: `,
      paint(status === 'open' ? 'red' : 'green', status),
    ],
    ...(message ? [[paint('gray', `    ${firstLine(message)}`)]] : []),
    `  on ${configurationsText(configurations)}`,
    `  ${reason}`,
    ...(cause === 'environment' ? [] : suspectLines(outage, cause === 'commit' ? 'suspect' : 'possible cause')),
    '',
  ];
}
