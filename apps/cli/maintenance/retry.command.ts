import type { Command } from 'commander';
import { requestTo } from '@libs/api/requests';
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
  const client = new ApiClient(options.server);
  const retried = await client.call(requestTo('POST /api/admin/set-aside/retry', { query: { id: ids } }));
  const lines = retried.map(({ id, processing }) => {
    const isQueued = Object.values(processing).some(({ status }) => status === 'Queued');
    return `${id}: ${setAsideCause(processing) ?? (isQueued ? 'queued' : 'taken in')}`;
  });
  printResult(options, retried, lines.length > 0 ? lines : ['Nothing is set aside.']);
  if (retried.some(({ processing }) => setAsideCause(processing))) process.exitCode = EXIT.findings;
}
