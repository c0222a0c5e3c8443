import type { Command } from 'commander';
import type { Retried } from '../../server/api/status/set-aside.controller';
import { ApiClient, type ClientOptions, withClientOptions } from '../api-client';
import { EXIT } from '../exit-codes';
import { setAsideCause } from '../processing';
import { printResult } from '../terminal';

export function addRetryCommand(program: Command): void {
  const command = program
    .command('retry')
    .description('process uploads that were set aside again')
    .argument('[id...]', 'as listed by resultsdb status (default: all)');
  withClientOptions(command).addHelpText('after', 'Exit code: 1 if one is still set aside.').action(retry);
}

async function retry(ids: string[], options: ClientOptions): Promise<void> {
  const query = new URLSearchParams(ids.map((id): [string, string] => ['id', id]));
  const retried = await new ApiClient(options.server).post<Retried[]>(`/api/admin/set-aside/retry?${query.toString()}`);
  const lines = retried.map(({ id, processing }) => {
    const isQueued = Object.values(processing).some(({ status }) => status === 'Queued');
    return `${id}: ${setAsideCause(processing) ?? (isQueued ? 'queued' : 'taken in')}`;
  });
  printResult(options, retried, lines.length > 0 ? lines : ['Nothing is set aside.']);
  if (retried.some(({ processing }) => setAsideCause(processing))) process.exitCode = EXIT.findings;
}
