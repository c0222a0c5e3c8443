import { type CiLinks, ciLinksOf } from '@libs/domain/ci-links';
import type { Table } from '@libs/read-store/table';
import type { ReadModel } from '../read-model';
import { deleteRuns, HISTORY_KEY, type HistoryKey, RUN_KEY, type RunKey } from '../runs/run-key';

export const runLinks: Table<RunKey, { links: CiLinks & { end_time?: number } }> = {
  name: 'ci_urls',
  key: RUN_KEY,
  value: { links: 'json' },
};

/** The queue of the run that was processed last. */
export const queueLinks: Table<HistoryKey & { sdk: string }, { url: string }> = {
  name: 'ci_queues',
  key: { ...HISTORY_KEY, sdk: 'text' },
  value: { url: 'text' },
};

export const ciUrls: ReadModel = {
  name: 'ci-urls',
  version: 1,
  step: 'ci-urls',
  tables: [runLinks, queueLinks],
  onRun({ keys, details, runStats: { end_time }, mayReplace }, { batch }) {
    const links = ciLinksOf(details);
    if ('problem' in links) {
      if (mayReplace) deleteRuns(batch, [runLinks], keys);
      return { status: 'error', description: links.problem };
    }
    for (const key of keys) {
      batch.put(runLinks, { ...key, links: typeof end_time === 'number' ? { end_time, ...links } : links });
      if (links.queue) batch.put(queueLinks, { ...key, url: links.queue });
    }
    return { status: 'ok' };
  },
  onWithdrawal: ({ keys }, { batch }) => deleteRuns(batch, [runLinks], keys),
};
