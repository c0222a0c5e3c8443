import type { Command } from 'commander';
import { requestTo } from '@libs/api/requests';
import { ApiClient, type ClientOptions, withClientOptions } from '../api-client';
import { EXIT } from '../exit-codes';
import { printResult } from '../terminal';

export function addWebhooksCommand(program: Command): void {
  const command = program
    .command('webhooks')
    .description("work with the webhooks of the server's configuration")
    .command('test')
    .description('have the server send a test message')
    .argument('[name]', 'the one to send it to; by default all');
  withClientOptions(command)
    .addHelpText('after', 'It needs an admin key. Exit code: 1 if a webhook did not take the message.')
    .action(sendTest);
}

async function sendTest(name: string | undefined, options: ClientOptions): Promise<void> {
  const outcomes = await new ApiClient(options.server).call(
    requestTo('POST /api/admin/webhooks/test', { body: { name } }),
  );
  printResult(
    options,
    outcomes,
    outcomes.map((one) => `${one.name}: ${one.error ?? 'delivered'}`),
  );
  if (outcomes.some(({ delivered }) => !delivered)) process.exitCode = EXIT.findings;
}
