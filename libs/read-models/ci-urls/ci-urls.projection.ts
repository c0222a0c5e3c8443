import {
  BUILDBOT_KINDS,
  type BuildbotPlace,
  buildbotPlaceOf,
  type CiLinks,
  ciLinksOf,
} from '@libs/domain/uploads/ci-links';
import type { Table } from '@libs/read-store/table';
import type { ReadModel } from '../read-model';
import { deleteRuns, RUN_KEY, type RunKey } from '../shared/runs/run-key';

export type StoredLinks = CiLinks & { end_time?: number; buildbot?: BuildbotPlace };

export const runLinks: Table<RunKey, { links: StoredLinks }> = {
  name: 'ci_urls',
  key: RUN_KEY,
  value: { links: 'json' },
};

export interface BuildbotName {
  master: string;
  kind: string;
  name: string;
}

/** Every builder and worker that a run has named. */
export const buildbotNames: Table<BuildbotName> = {
  name: 'buildbot_names',
  key: { master: 'text', kind: 'text', name: 'text' },
  value: {},
};

/** Those whose page their master has told. */
export const buildbotPageUrls: Table<BuildbotName, { url: string }> = {
  name: 'buildbot_pages',
  key: buildbotNames.key,
  value: { url: 'text' },
};

export const ciUrls: ReadModel = {
  name: 'ci-urls',
  version: 2,
  step: 'ci-urls',
  tables: [runLinks, buildbotNames, buildbotPageUrls],

  async onRun({ keys, details, runStats: { end_time }, mayReplace }, { batch }) {
    const own = ciLinksOf(details);
    if ('problem' in own) {
      if (mayReplace) deleteRuns(batch, [runLinks], keys);
      return { status: 'error', description: own.problem };
    }
    const buildbot = buildbotPlaceOf(details);
    const links = { ...(typeof end_time === 'number' && { end_time }), ...own, ...(buildbot && { buildbot }) };
    for (const key of keys) batch.put(runLinks, { ...key, links });
    for (const kind of BUILDBOT_KINDS) {
      if (buildbot?.[kind])
        await batch.putIfAbsent(buildbotNames, { master: buildbot.master, kind, name: buildbot[kind] });
    }
    return { status: 'ok' };
  },

  onWithdrawal: ({ keys }, { batch }) => deleteRuns(batch, [runLinks], keys),

  onEvent(event, { batch }) {
    if (event.type !== 'BuildbotPagesLearnt') return;
    for (const page of event.data.pages) batch.put(buildbotPageUrls, { master: event.data.master, ...page });
  },
};
