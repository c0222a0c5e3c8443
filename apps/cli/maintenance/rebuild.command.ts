import { type Command, Option } from 'commander';
import type { RebuildStatus } from '@libs/api/rebuilds';
import { requestTo } from '@libs/api/requests';
import { isUnderWay } from '@libs/api/status-wording';
import type { ChangedTests, SuiteDifference } from '@libs/domain/classification/rules-comparison';
import { InvalidInput } from '@libs/support/errors';
import { newId } from '@libs/support/ids';
import { counted } from '@libs/support/wording';
import { ApiClient, type ClientOptions, withClientOptions } from '../api-client';
import { EXIT } from '../exit-codes';
import { readJsonFile } from '../files';
import { printResult } from '../terminal';
import { watchRebuild } from './watch-rebuild';

interface RebuildOptions extends ClientOptions {
  rules?: string;
  dryRun?: boolean;
  rollback?: boolean;
  cancel?: boolean;
  watch?: boolean;
}

const TESTS_SHOWN = 10;

export function addRebuildCommand(program: Command): void {
  const starting = ['rules', 'dryRun'];
  const command = program
    .command('rebuild')
    .description('build the read models again from the log, beside the live ones, and swap')
    .option('--rules <file>', 'the classification rules to build under (default: those in force)')
    .option('--dry-run', 'change nothing, and report what the rules would change')
    .addOption(
      new Option('--rollback', 'return to the rules and read models before the last rebuild').conflicts(starting),
    )
    .addOption(new Option('--cancel', 'cancel the rebuild under way').conflicts([...starting, 'rollback']))
    .addOption(new Option('--watch', 'follow the rebuild under way').conflicts([...starting, 'rollback', 'cancel']));
  withClientOptions(command)
    .addHelpText('after', 'It returns when the swap is done. Interrupting it leaves the rebuild running on the server.')
    .action(rebuild);
}

async function rebuild(options: RebuildOptions): Promise<void> {
  const client = new ApiClient(options.server);
  const status = await watchRebuild(client, await begin(client, options));
  printResult(options, status, outcomeLines(status));
  if (status.state !== (options.cancel ? 'cancelled' : 'done')) process.exitCode = EXIT.findings;
}

async function begin(client: ApiClient, options: RebuildOptions): Promise<RebuildStatus> {
  if (options.cancel || options.watch) {
    const current = (await client.call(requestTo('GET /api/admin/rebuilds'))).find(isUnderWay);
    if (!current) throw new InvalidInput('No rebuild is under way');
    if (!options.cancel) return current;
    return client.call(requestTo('POST /api/admin/rebuilds/:id/cancel', { path: { id: current.id } }));
  }
  // Loaded only now, so that the other commands start without zod. The build does not rewrite an alias here.
  const { readRules } = await import('../../../libs/domain/classification/read-rules.js');
  const rules = options.rules === undefined ? undefined : await readJsonFile(options.rules, readRules);
  const body = { id: newId(), rules, dry_run: options.dryRun, rollback: options.rollback };
  return client.call(requestTo('POST /api/admin/rebuilds', { body }));
}

function outcomeLines({ kind, state, rules_id, error, difference }: RebuildStatus): string[] {
  if (state === 'cancelled') return ['The rebuild was cancelled. Nothing has changed.'];
  if (state === 'failed') return [`The rebuild failed. ${error}`];
  if (kind === 'dry-run')
    return [...(difference ?? []).flatMap(differenceLines), 'This was a dry run. Nothing has changed.'];
  return [`${kind === 'rollback' ? 'Rolled back' : 'Rebuilt'}. Rules ${rules_id} are live.`];
}

function differenceLines({ suite, runs, runs_changed, start_failing, stop_failing }: SuiteDifference): string[] {
  return [
    `${suite}: ${runs_changed.toLocaleString('en')} of ${counted(runs, 'run')} would change their counts`,
    ...testLines('start', start_failing),
    ...testLines('stop', stop_failing),
  ];
}

function testLines(verb: string, { count, tests }: ChangedTests): string[] {
  if (count === 0) return [];
  const shown = tests.slice(0, TESTS_SHOWN);
  return [
    `  ${counted(count, 'test')} would ${verb} failing:`,
    ...shown.map(
      ({ test, runs, unexpected_runs }) =>
        `    ${test}  (in ${counted(runs, 'run')}; unexpectedly in ${unexpected_runs})`,
    ),
    ...(count > shown.length ? [`    and ${(count - shown.length).toLocaleString('en')} more, listed by --json`] : []),
  ];
}
