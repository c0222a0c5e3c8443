import type { Command } from 'commander';
import { requestTo } from '@libs/api/requests';
import type { SetAsideUpload } from '@libs/api/set-aside';
import type { Status } from '@libs/api/status';
import { isUnderWay, lagText, progressOf } from '@libs/api/status-wording';
import type { WebhookState } from '@libs/api/webhooks';
import { configurationText } from '@libs/domain/configurations/configuration';
import { byteSize, counted, timeText } from '@libs/support/wording';
import { ApiClient, type ClientOptions, withClientOptions } from '../api-client';
import { EXIT } from '../exit-codes';
import { printResult } from '../terminal';

const SET_ASIDE_SHOWN = 20;

export function addStatusCommand(program: Command): void {
  const command = program
    .command('status')
    .description('show the stores, the lag, the rules, any rebuild, and what is set aside');
  withClientOptions(command)
    .addHelpText(
      'after',
      'Exit code: 1 if a store is away, reads cannot be served or have stalled, something is set aside, or alerts cannot be sent.',
    )
    .action(async (options: ClientOptions) => {
      const status = await new ApiClient(options.server).call(requestTo('GET /api/admin/status'));
      printResult(options, status, statusLines(status));
      if (status.problems.length > 0 || status.set_aside?.length) process.exitCode = EXIT.findings;
    });
}

function statusLines({
  version,
  problems,
  log,
  read_store: store,
  lag,
  rules,
  rebuild,
  set_aside: setAside,
  webhooks = [],
}: Status): string[] {
  const previous = store.previous_generation && `; ${store.previous_generation} is kept`;
  const rows: [string, string | undefined][] = [
    ['Version', version],
    ['Event log', `${log.kind}${log.bytes === undefined ? '' : `, ${byteSize(log.bytes)}`}`],
    ['Read store', `${store.kind}${store.generation ? `, generation ${store.generation}` : ''}${previous ?? ''}`],
    ['Lag', lag && lagText(lag)],
    ['Rules', rules && `${rules.id}, failing at ${rules.failsAt}`],
    ['  ranks', rules && pairs(rules.ranks, ' ')],
    ['  aliases', rules && pairs(rules.aliases, ' as ')],
    ['  covers', rules && pairs(rules.expectedCovers, ': ')],
    [
      'Rebuild',
      rebuild && isUnderWay(rebuild) ? `${rebuild.kind} ${rebuild.id}: ${progressOf(rebuild)}` : 'none under way',
    ],
    [
      'Set aside',
      setAside && (setAside.length === 0 ? 'nothing' : `${counted(setAside.length, 'upload')}; see resultsdb retry`),
    ],
  ];
  return [
    ...rows.map(([label, text]) => `${label.padEnd(12)}${text ?? 'unknown'}`),
    ...(setAside ?? []).slice(0, SET_ASIDE_SHOWN).map(setAsideLine),
    ...webhooks.map(webhookLine),
    ...(rebuild?.state === 'failed' ? [`The last rebuild failed. ${rebuild.error}`] : []),
    ...problems.map((problem) => `Problem: ${problem}`),
  ];
}

function pairs(record: Readonly<Record<string, number | string | readonly string[]>>, between: string): string {
  return (
    Object.entries(record)
      .map(([word, value]) => word + between + [value].flat().join(' '))
      .join(', ') || 'none'
  );
}

function webhookLine({ name, waiting, waiting_since: since }: WebhookState): string {
  const state =
    since === undefined ? 'nothing waiting' : `${counted(waiting, 'alert')} waiting since ${timeText(since)}`;
  return `Webhook     ${name}: ${state}`;
}

function setAsideLine({ id, suite, configuration, start_time, cause }: SetAsideUpload): string {
  return `  ${id}  ${suite} on ${configurationText(configuration)} at ${timeText(start_time)}: ${cause}`;
}
