import { createInterface } from 'node:readline/promises';
import { type Command, Option } from 'commander';
import { requestTo } from '@libs/api/requests';
import type { RetractionAnswer, RetractionPreview } from '@libs/api/retractions';
import { configurationText } from '@libs/domain/configurations/configuration';
import { InvalidInput, quote } from '@libs/support/errors';
import { newId } from '@libs/support/ids';
import { counted, timeText } from '@libs/support/wording';
import { ApiClient, type ClientOptions, withClientOptions } from '../api-client';
import { EXIT } from '../exit-codes';
import { printLine, printResult } from '../terminal';

interface RetractOptions extends ClientOptions {
  reason?: string;
  dryRun?: boolean;
  yes?: boolean;
  list?: boolean;
  undo?: string;
}

const EXAMPLES = `
Examples:
  resultsdb retract suite=layout-tests platform=GTK after_ref=r269400 before_ref=r269410 --dry-run
  resultsdb retract 'platform=GTK&ref=r269400' --reason 'Bad checkout'
  resultsdb retract --undo 3f9a1c22b7d0`;

export function addRetractCommand(program: Command): void {
  const command = program
    .command('retract')
    .description('withdraw runs from every answer; they stay in the log, so it can be undone')
    .argument('[query...]', "the API's parameters for choosing runs, as key=value")
    .option('--reason <text>', 'why; required unless it is a dry run')
    .option('--dry-run', 'only show the runs that match')
    .option('--yes', 'on a terminal, do not ask before retracting')
    .addOption(new Option('--list', 'list the retractions made').conflicts(['reason', 'dryRun']))
    .addOption(
      new Option('--undo <id>', 'bring the runs of a retraction back').conflicts(['reason', 'dryRun', 'list']),
    );
  withClientOptions(command).addHelpText('after', EXAMPLES).action(run);
}

function run(parameters: string[], options: RetractOptions): Promise<void> {
  const client = new ApiClient(options.server);
  if (!options.list && options.undo === undefined) return retract(client, queryOf(parameters), options);
  if (parameters.length > 0) throw new InvalidInput('--list and --undo take no query');
  return options.undo === undefined ? list(client, options) : undo(client, options.undo, options);
}

/** Each argument is one pair, or several as in an address. */
function queryOf(parameters: readonly string[]): URLSearchParams {
  const bare = parameters.find((parameter) => !parameter.includes('='));
  if (bare !== undefined) throw new InvalidInput(`Write ${quote(bare)} as key=value, such as suite=layout-tests`);
  // As typed at a shell, a plus is a plus.
  return new URLSearchParams(parameters.join('&').replaceAll('+', '%2B'));
}

async function retract(client: ApiClient, query: URLSearchParams, options: RetractOptions): Promise<void> {
  if (!options.dryRun && !options.reason?.trim())
    throw new InvalidInput('Give a --reason, or look first with --dry-run');
  const groups = await client.call(requestTo('GET /api/admin/retractions/preview', { query }));
  const count = groups.reduce((sum, { runs }) => sum + runs.length, 0);
  if (count === 0) {
    printResult(options, { runs: 0, groups }, [
      `No run matches.${query.has('recent') ? '' : ' For configurations idle for two weeks, add recent=false.'}`,
    ]);
    process.exitCode = EXIT.findings;
    return;
  }
  if (!options.json) groups.map(groupLine).forEach(printLine);
  if (options.dryRun)
    return printResult(options, { runs: count, groups }, [`${counted(count, 'run')} would be retracted.`]);
  const asks = process.stdin.isTTY && !options.yes;
  if (asks && !(await confirm(`Retract ${counted(count, 'run')}? [y/N] `))) {
    throw new InvalidInput('Nothing was retracted');
  }
  const body = { id: newId(), reason: options.reason!, expected_runs: asks ? count : undefined };
  const answer = await client.call(requestTo('POST /api/admin/retractions', { query, body }));
  const done = `Retracted ${counted(answer.runs, 'run')}${soon(answer)}. To undo: resultsdb retract --undo ${answer.id}`;
  printResult(options, { ...answer, groups }, [done]);
}

async function undo(client: ApiClient, id: string, options: ClientOptions): Promise<void> {
  if (id === '') throw new InvalidInput('--undo needs the id of a retraction');
  const answer = await client.call(requestTo('POST /api/admin/retractions/:id/undo', { path: { id } }));
  printResult(options, answer, [`Brought back ${counted(answer.runs, 'run')}${soon(answer)}.`]);
}

async function list(client: ApiClient, options: ClientOptions): Promise<void> {
  const retractions = await client.call(requestTo('GET /api/admin/retractions'));
  const lines = retractions.map(
    ({ id, made_at, runs, undone_at, reason, query }) =>
      `${id}  ${timeText(made_at)}  ${counted(runs, 'run')}${undone_at ? ' (undone)' : ''}  ${reason}  [${query}]`,
  );
  printResult(options, retractions, lines.length > 0 ? lines : ['Nothing has been retracted.']);
}

const soon = ({ queued }: RetractionAnswer): string => (queued ? '; queries will show it shortly' : '');

function groupLine({ suite, configuration, runs }: RetractionPreview): string {
  const times = runs.map(({ start_time }) => start_time).sort((a, b) => a - b);
  const period = [...new Set([times[0]!, times.at(-1)!].map(timeText))].join(' to ');
  return `${suite} on ${configurationText(configuration)}: ${counted(runs.length, 'run')}, ${period}`;
}

async function confirm(question: string): Promise<boolean> {
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  // Ctrl-C and Ctrl-D close it without an answer.
  const closed = new Promise<string>((done) => terminal.once('close', () => done('')));
  const answer = await Promise.race([terminal.question(question).catch(() => ''), closed]);
  terminal.close();
  return /^y(es)?$/i.test(answer.trim());
}
