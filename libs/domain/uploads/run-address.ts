import { DEFAULT_PARTITION } from '../commits/branches';
import { exactQuery } from '../configurations/configuration';
import { type Run, runPartitions, runUuid } from './run';

/** The dashboard's page for one run, without the shards of other jobs. */
export function pageOfRun(run: Run, page: '/investigate' | '/build' = '/investigate'): string {
  const [branch] = runPartitions(run);
  const time = String(run.timestamp);
  const query = new URLSearchParams({
    suite: run.suite,
    ...exactQuery(run.configuration),
    ...(branch !== DEFAULT_PARTITION && { branch }),
    uuid: String(runUuid(run)),
    after_time: time,
    before_time: time,
  });
  return `${page}?${query.toString()}`;
}
