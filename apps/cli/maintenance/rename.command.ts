import type { Command } from 'commander';
import { requestTo } from '@libs/api/requests';
import { ApiClient, type ClientOptions, withClientOptions } from '../api-client';
import { printResult } from '../terminal';

type RenameOptions = ClientOptions & { suite: string; undo?: boolean };

const HELP = `A rename within one class, to a like name, is found without this. It needs an admin key.

Example:
  resultsdb rename tests.test_cart/test_sum tests.test_totals/test_adds_up --suite unit`;

export function addRenameCommand(program: Command): void {
  const command = program
    .command('rename')
    .description('say that a test has a new name, so that its history goes on')
    .argument('<old>', 'the full name that it had')
    .argument('<new>', 'the one that it has')
    .requiredOption('--suite <name>', 'its suite')
    .option('--undo', 'take that back');
  withClientOptions(command).addHelpText('after', HELP).action(rename);
}

async function rename(from: string, to: string, options: RenameOptions): Promise<void> {
  const { suite, undo } = options;
  const body = { suite, to, from: undo ? undefined : from };
  const answer = await new ApiClient(options.server).call(requestTo('POST /api/admin/renames', { body }));
  printResult(options, answer, [
    undo ? `${to} has only its own history again.` : `${to} goes on with the history of ${from}.`,
  ]);
}
