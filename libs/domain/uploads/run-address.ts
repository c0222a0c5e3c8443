import { DEFAULT_PARTITION } from '../commits/branches';
import { type Run, runPartitions, runUuid } from './run';

/** The query that selects one run, and the shards of no other job. */
export function queryOfRun(run: Run): URLSearchParams {
  const [branch] = runPartitions(run);
  const fields = {
    ...run.configuration,
    ...(branch !== DEFAULT_PARTITION && { branch }),
    uuid: runUuid(run),
    after_time: run.timestamp,
    before_time: run.timestamp,
  };
  return new URLSearchParams(Object.entries(fields).map(([key, value]): [string, string] => [key, String(value)]));
}
