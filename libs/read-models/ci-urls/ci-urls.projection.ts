import { type CiLinks, ciLinksOf } from '@libs/domain/ci-links';
import type { Table } from '@libs/read-store/table';
import type { ReadModel } from '../read-model';
import { deleteRuns, RUN_KEY, type RunKey } from '../runs/run-key';

export const runLinks: Table<RunKey, { links: CiLinks & { end_time?: number } }> = {
  name: 'ci_urls',
  key: RUN_KEY,
  value: { links: 'json' },
};

export const ciUrls: ReadModel = {
  name: 'ci-urls',
  version: 1,
  step: 'ci-urls',
  tables: [runLinks],
  onRun({ keys, details, runStats: { end_time }, mayReplace }, { batch }) {
    const links = ciLinksOf(details);
    if ('problem' in links) {
      if (mayReplace) deleteRuns(batch, [runLinks], keys);
      return { status: 'error', description: links.problem };
    }
    for (const key of keys) {
      batch.put(runLinks, { ...key, links: typeof end_time === 'number' ? { end_time, ...links } : links });
    }
    return { status: 'ok' };
  },
  onWithdrawal: ({ keys }, { batch }) => deleteRuns(batch, [runLinks], keys),
};
