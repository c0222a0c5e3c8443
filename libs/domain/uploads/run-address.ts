import { DEFAULT_PARTITION } from '../commits/branches';
import { type Configuration, exactQuery } from '../configurations/configuration';
import { type Run, runPartitions, runUuid } from './run';

/** Selects one run of a suite on a branch. Without a time, it selects all of that commit's in the configuration. */
export function queryOfRun(configuration: Configuration, uuid: number, startTime?: number): Record<string, string> {
  const time = String(startTime);
  return {
    ...exactQuery(configuration),
    uuid: String(uuid),
    ...(startTime ? { after_time: time, before_time: time } : {}),
  };
}

/** The dashboard's page for one run, without the shards of other jobs. */
export function pageOfRun(run: Run, page: '/run' | '/build' = '/run'): string {
  const [branch] = runPartitions(run);
  const query = new URLSearchParams({
    suite: run.suite,
    ...(branch !== DEFAULT_PARTITION && { branch }),
    ...queryOfRun(run.configuration, runUuid(run), run.timestamp),
  });
  return `${page}?${query.toString()}`;
}
