import { type Command, InvalidArgumentError, Option } from 'commander';
import type { ListedQuarantine } from '@libs/api/quarantine';
import { type ApiRequest, requestTo } from '@libs/api/requests';
import { DEFAULT_QUARANTINE_DAYS } from '@libs/domain/quarantine';
import { groupedBy } from '@libs/support/collections';
import { InvalidInput } from '@libs/support/errors';
import { counted, timeText } from '@libs/support/wording';
import { ApiClient, type ClientOptions, withClientOptions } from '../api-client';
import { thisBuild } from '../ci/this-build';
import { nameInReports } from '../queries/find-test';
import { GitCheckout } from '../reports/git-checkout';
import { type Line, paint, printResult } from '../terminal';

interface TestOptions extends ClientOptions {
  suite: string;
  project?: string;
}

interface AddOptions extends TestOptions {
  reason: string;
  bug?: string;
  days?: string;
  until?: number;
}

type ListOptions = Partial<TestOptions> & ClientOptions & { names?: boolean };

const HELP = `A test in quarantine is still recorded and shown, but fails no gate. Adding and removing need a triage or admin key.

Examples:
  resultsdb quarantine add tests.test_cart/test_total --suite unit --reason 'Races with the clock' --days 14
  resultsdb quarantine list --suite unit --names > quarantined.txt`;

/** The end of that day in UTC. */
function endOfDay(text: string): number {
  const start = /^\d{4}-\d\d-\d\d$/.test(text) ? new Date(text) : undefined;
  if (!start?.toJSON()?.startsWith(text)) throw new InvalidArgumentError('It must be a date, such as 2030-01-31.');
  return start.getTime() / 1000 + 86_399;
}

export function addQuarantineCommand(program: Command): void {
  const quarantine = program
    .command('quarantine')
    .description("keep a test's failures from failing a gate, for a time")
    .addHelpText('after', `\n${HELP}`);
  const aboutTest = (name: string, description: string): Command =>
    quarantine
      .command(name)
      .description(description)
      .argument('<test>', "its full name, as check prints it or as pytest's node id")
      .requiredOption('--suite <name>', 'its suite')
      .option('--project <name>', "if several have that suite (default: the checkout's)");
  const add = aboutTest('add', 'put a test in quarantine, or change its reason or its end')
    .requiredOption('--reason <text>', 'why')
    .option('--bug <url>', 'where the fix is tracked')
    .option('--days <count>', `for how long (default: ${DEFAULT_QUARANTINE_DAYS})`)
    .addOption(new Option('--until <date>', 'its last day, in UTC').argParser(endOfDay).conflicts('days'));
  withClientOptions(add).action(addTest);
  withClientOptions(aboutTest('remove', "end a test's quarantine")).action(removeTest);
  const list = quarantine
    .command('list')
    .description('list the tests in quarantine, and point out those that have been steady for long enough')
    .option('--suite <name>', 'default: every suite')
    .option('--project <name>', "default: the checkout's if it has runs, or else every project")
    .option('--names', 'print only the names of those in force, one on each line, for a runner to skip');
  withClientOptions(list).action(listTests);
}

/** A checkout whose repository has no such runs is just where the command happens to be run. */
async function inProject<Answer>(
  client: ApiClient,
  asked: string | undefined,
  requestIn: (project: string | undefined) => ApiRequest<Answer>,
): Promise<Answer> {
  const own = asked === undefined ? (thisBuild().repository ?? new GitCheckout().repository()) : undefined;
  return (own && (await client.find(requestIn(own)))) || client.call(requestIn(asked));
}

async function addTest(typed: string, options: AddOptions): Promise<void> {
  const { suite, reason, bug, days, until } = options;
  const client = new ApiClient(options.server);
  const test = await nameInReports(client, options.suite, typed);
  const answer = await inProject(client, options.project, (project) =>
    requestTo('POST /api/quarantine', { body: { suite, test, project, reason, bug, days, until } }),
  );
  printResult(options, answer, [
    `${test} is in quarantine in ${answer.project} ${suite} until ${timeText(answer.until)}.`,
    ...(answer.unknown_test
      ? [[paint('yellow', 'Warning: '), 'No run has had a test of that name. Is it spelled as check prints it?']]
      : []),
  ]);
}

async function removeTest(typed: string, options: TestOptions): Promise<void> {
  const client = new ApiClient(options.server);
  const test = await nameInReports(client, options.suite, typed);
  const answer = await inProject(client, options.project, (project) =>
    requestTo('POST /api/quarantine/release', { body: { suite: options.suite, test, project } }),
  );
  printResult(options, answer, [`${test} is out of quarantine.`]);
}

async function listTests(options: ListOptions): Promise<void> {
  const { suite, names = false } = options;
  const client = new ApiClient(options.server);
  const listed = await inProject(client, options.project, (project) =>
    requestTo('GET /api/quarantine', { query: { suite, project, expired: !names, steadiness: !names } }),
  );
  const groups = groupedBy(listed, (one) => `${one.project} ${one.suite}`);
  if (names && groups.length > 1)
    throw new InvalidInput('The names would be of several suites or projects. Give --suite and --project');
  if (names)
    return printResult(
      options,
      listed.map(({ test }) => test),
      listed.map(({ test }) => test),
    );
  const lines = groups.flatMap((own): Line[] => [
    [paint('bold', `${counted(own.length, 'test')} in ${own[0]!.project} ${own[0]!.suite}`)],
    ...own.flatMap(linesOf),
  ]);
  printResult(options, listed, lines.length > 0 ? lines : ['No test is in quarantine.']);
}

function linesOf({ test, reason, bug, until, expired, passes, passes_needed, steady }: ListedQuarantine): Line[] {
  const progress =
    passes === undefined
      ? 'It does not run on the default branch now.'
      : `It has passed ${counted(passes, 'time')} in a row${steady ? ', and can be released' : `, of ${passes_needed} needed`}.`;
  return [
    `  ${test}`,
    [paint('gray', `    ${reason}${bug ? ` (${bug})` : ''}`)],
    [
      expired ? paint('red', `    Expired at ${timeText(until)}. `) : `    Until ${timeText(until)}. `,
      steady ? paint('green', progress) : progress,
    ],
  ];
}
