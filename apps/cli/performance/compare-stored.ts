import { isDeepStrictEqual } from 'node:util';
import type { Comparison } from '@libs/api/comparisons';
import type { Series } from '@libs/api/measurements';
import { requestTo, type SentQuery } from '@libs/api/requests';
import { type Configuration, configurationText, differingFields } from '@libs/domain/configurations/configuration';
import type { Measurement } from '@libs/domain/measurements/measurement';
import { groupedBy } from '@libs/support/collections';
import type { ApiClient } from '../api-client';
import { compareMeasurements, type MeasurementComparison } from './compare-measurements';

type Query = SentQuery<'GET /api/measurements/:suite'>;

/** What one configuration measured on one commit, with its runs' iterations pooled. */
interface StoredSide {
  project: string;
  configuration: Configuration;
  uuid: number;
  measurements: Measurement[];
}

/** A side as `compare` takes it: a ref, a branch and fields of a configuration. */
export type SideFields = Record<string, string>;

export interface StoredComparison extends MeasurementComparison {
  suite: string;
  project: string;
  base: Comparison['base'];
  head: Comparison['head'];
}

const MOST_RUNS_POOLED = 100;

/** `least` is in percent. */
export async function compareStored(
  client: ApiClient,
  suites: readonly string[],
  filter: Query,
  sides: [SideFields, SideFields],
  least?: number,
): Promise<StoredComparison[]> {
  const placeOf = ({ configuration, uuid }: StoredSide): Comparison['base'] => ({ configuration, uuid });
  const compared: StoredComparison[] = [];
  for (const suite of suites) {
    for (const [base, head] of await storedPairs(client, suite, filter, sides)) {
      const places = { suite, project: head.project, base: placeOf(base), head: placeOf(head) };
      compared.push({ ...places, ...compareMeasurements(base.measurements, head.measurements, least) });
    }
  }
  return compared;
}

/** For each configuration, its latest measurements on either side. Without fields, the base is the commit before the head. */
async function storedPairs(
  client: ApiClient,
  suite: string,
  filter: Query,
  [base, head]: [SideFields, SideFields],
): Promise<[base: StoredSide, head: StoredSide][]> {
  const heads = await latestSides(client, suite, await queryOf(client, filter, head));
  if (heads.length === 0) return [];
  const baseQuery = await queryOf(client, filter, base);
  const named = Object.keys(base).length > 0 ? await latestSides(client, suite, baseQuery) : undefined;
  const differing = [...Object.keys(base), ...Object.keys(head)];
  const isByConfiguration = differing.some((key) => key !== 'ref' && key !== 'branch');
  const pairs: [StoredSide, StoredSide][] = [];
  for (const side of heads) {
    const isOwnPast = !named && differing.every((key) => key === 'ref');
    const bases =
      named ?? (await latestSides(client, suite, { ...baseQuery, ...(isOwnPast && { before_uuid: side.uuid - 1 }) }));
    const other = counterpartOf(side, bases, isByConfiguration);
    // A commit that has not been measured comes down to an earlier one, which may be the other side.
    if (other && !isDeepStrictEqual(other, side)) pairs.push([other, side]);
  }
  return pairs;
}

/** As for tests: the same configuration or, where the sides name configurations, the one that differs least. */
function counterpartOf(head: StoredSide, bases: readonly StoredSide[], mayDiffer: boolean): StoredSide | undefined {
  const distanceOf = ({ configuration }: StoredSide): number =>
    differingFields(configuration, head.configuration).filter((field) => field !== 'sdk').length;
  const [nearest] = bases
    .filter(({ project }) => project === head.project)
    .sort((a, b) => distanceOf(a) - distanceOf(b));
  return nearest && (mayDiffer || distanceOf(nearest) === 0) ? nearest : undefined;
}

async function queryOf(client: ApiClient, filter: Query, { ref, ...fields }: SideFields): Promise<Query> {
  if (ref === undefined) return { ...filter, ...fields };
  const [commit] =
    (await client.find(requestTo('GET /api/commits', { query: { ref, project: filter.project } }))) ?? [];
  return { ...filter, branch: filter.branch ?? commit?.branch, ...fields, before_ref: ref };
}

async function latestSides(client: ApiClient, suite: string, query: Query): Promise<StoredSide[]> {
  const ask = async (more: Query): Promise<Series[]> =>
    (await client.find(requestTo('GET /api/measurements/:suite', { path: { suite }, query: { ...query, ...more } }))) ??
    [];
  const placeOf = ({ project, configuration }: Series): string => `${project} ${configurationText(configuration)}`;
  const sides: StoredSide[] = [];
  for (const newest of groupedBy(await ask({ limit: 1 }), placeOf)) {
    const { project, configuration } = newest[0]!;
    const uuid = newest.reduce((latest, { points }) => Math.max(latest, points.at(-1)!.uuid), 0);
    const pooled = await ask({ before_ref: undefined, before_uuid: undefined, uuid, limit: MOST_RUNS_POOLED });
    const measurements = pooled
      .filter((series) => placeOf(series) === placeOf(newest[0]!))
      .map(({ test, metric, unit, better, points }) => ({
        test,
        metric,
        unit,
        better,
        values: points.flatMap(({ values }) => values),
      }));
    sides.push({ project, configuration, uuid, measurements });
  }
  return sides;
}
