import type { VNode } from 'preact';
import type { FoundOutage, Regression } from '@libs/api/analysis';
import { useCommits } from '../data/use-commits';
import { useFirst } from './lists';
import { OutageCard } from './outage-card';
import { RegressionCard } from './regression-card';

type Incident = Regression | FoundOutage;

const isOutage = (incident: Incident): incident is FoundOutage => 'cause' in incident;
const startOf = (incident: Incident): number => (isOutage(incident) ? incident.first_uuid : incident.bad_uuid);

/** Newest first. An outage that is also a regression shows once, as an outage. */
export function IncidentList({
  suite,
  regressions = [],
  outages = [],
  first,
}: {
  suite: string;
  regressions?: readonly Regression[];
  outages?: readonly FoundOutage[];
  first: number;
}): VNode {
  const starts = new Set(outages.map(startOf));
  const others = regressions.filter((regression) => !(regression.outage && starts.has(startOf(regression))));
  const [shown, more] = useFirst(
    [...outages, ...others].sort((a, b) => startOf(b) - startOf(a)),
    first,
  );
  const commitAt = useCommits(shown.flatMap((one) => [startOf(one), isOutage(one) ? one.last_uuid : one.good_uuid]));
  return (
    <>
      {shown.map((one) =>
        isOutage(one) ? (
          <OutageCard key={one.first_uuid} suite={suite} outage={one} commitAt={commitAt} />
        ) : (
          <RegressionCard key={`${one.bad_uuid} ${one.tests[0]}`} suite={suite} regression={one} commitAt={commitAt} />
        ),
      )}
      {more && <p>{more}</p>}
    </>
  );
}
