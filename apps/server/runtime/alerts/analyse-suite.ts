import type { Query } from '@nestjs/cqrs';
import type { Analysis, Place } from '@libs/alerts/finding';
import type { AlertKind } from '@libs/domain/alerts/alert';
import { FindBuildTimes, FindBuildTimesHandler } from '@libs/read-models/build-times/find-build-times.query';
import { FindFlakyTests, FindFlakyTestsHandler } from '@libs/read-models/flaky-tests/find-flaky-tests.query';
import { FindChanges, FindChangesHandler } from '@libs/read-models/measurements/find-changes.query';
import { FindOutages, FindOutagesHandler } from '@libs/read-models/outages/find-outages.query';
import type { ReadView, ReadViews } from '@libs/read-models/read-view';
import { FindRegressions, FindRegressionsHandler } from '@libs/read-models/regressions/find-regressions.query';

/** Far above the routes' defaults, since what falls off a list would seem to be over. */
const LIMITS = { incidents: 2000, tests: 100_000 };

export interface Queries {
  execute<Result>(query: Query<Result>): Promise<Result>;
}

/** Runs only the queries that some kinds of alert need. `firstUuid` is the oldest commit with a new run. */
export async function analyseSuite(
  queries: Queries,
  { project, suite }: Place,
  kinds: readonly AlertKind[],
  firstUuid: number,
): Promise<Analysis> {
  const ask = async <Entry>(query: Query<Entry[]>, ...neededBy: AlertKind[]): Promise<Entry[]> =>
    neededBy.some((kind) => kinds.includes(kind)) ? queries.execute(query) : [];
  const [incidents, tests] = [LIMITS.incidents, LIMITS.tests].map((limit) => ({ project, limit }));
  const slower: AlertKind[] = ['benchmark.slower', 'build.slower'];
  return {
    regressions: await ask(new FindRegressions(suite, incidents!), 'regression.opened'),
    outages: await ask(new FindOutages(suite, incidents!), 'outage.began'),
    flaky: await ask(new FindFlakyTests(suite, { ...tests, unexpected: true }), 'test.flaky'),
    changes: await ask(new FindChanges(suite, { ...tests, kind: 'regression', status: 'open' }), ...slower),
    builds: await ask(new FindBuildTimes(suite, { project, after_uuid: [firstUuid] }), ...slower),
  };
}

/** The same queries, on another view than the one that the bus serves. */
export function queriesOn(view: ReadView): Queries {
  const views: ReadViews = { current: () => Promise.resolve(view) };
  const handlers = new Map<unknown, { execute(query: unknown): Promise<unknown> }>([
    [FindRegressions, new FindRegressionsHandler(views)],
    [FindOutages, new FindOutagesHandler(views)],
    [FindFlakyTests, new FindFlakyTestsHandler(views)],
    [FindChanges, new FindChangesHandler(views)],
    [FindBuildTimes, new FindBuildTimesHandler(views)],
  ]);
  return {
    execute: <Result>(query: Query<Result>) => handlers.get(query.constructor)!.execute(query) as Promise<Result>,
  };
}
