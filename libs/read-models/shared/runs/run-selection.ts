import { partitionOf } from '@libs/domain/commits/branches';
import { type CommitParameters, runSelectorsOf } from '@libs/domain/commits/commit-selector';
import type { ConfigurationFilter } from '@libs/domain/configurations/configuration-filter';
import type { ReadView } from '../../read-view';
import { uuidRangeOf } from '../commits/uuid-bounds';
import { inProject } from '../projects/project-views';
import { type CataloguedConfiguration, findConfigurations } from './configurations';

/** The query parameters that choose runs, under their names in the API. */
export interface RunParameters extends ConfigurationFilter, CommitParameters {
  after_time?: number;
  before_time?: number;
  limit?: number;
}

/** Inclusive. */
export interface Interval {
  min: number;
  max: number;
}

export interface RunSelection {
  branch: string;
  configurations: CataloguedConfiguration[];
  filter: ConfigurationFilter;
  uuids: Interval;
  times: Interval;
  /** Which runs count as the newest, and the order of the answer. */
  order: 'commit' | 'time';
  /** For each history. */
  limit: number;
}

export const ALL_TIME: Interval = { min: 0, max: Number.MAX_SAFE_INTEGER };

export function configurationsWith(suite: string, { configurations }: RunSelection): CataloguedConfiguration[] {
  return configurations.filter(({ suites }) => suites.includes(suite));
}

export async function selectionOf(whole: ReadView, asked: RunParameters, defaultLimit: number): Promise<RunSelection> {
  const [view, parameters] = await inProject(whole, asked);
  const { after_time: after, before_time: before, limit = defaultLimit } = parameters;
  const branch = partitionOf(parameters.branch?.[0]);
  const [{ boundsGiven, ...uuids }, configurations] = await Promise.all([
    uuidRangeOf(view, runSelectorsOf(parameters)),
    findConfigurations(view, branch, parameters),
  ]);
  const timeBoundsGiven = Number(after !== undefined) + Number(before !== undefined);
  return {
    branch,
    configurations,
    filter: parameters,
    uuids,
    times: { min: Math.round(after ?? ALL_TIME.min), max: Math.round(before ?? ALL_TIME.max) },
    order: boundsGiven >= timeBoundsGiven ? 'commit' : 'time',
    limit,
  };
}
