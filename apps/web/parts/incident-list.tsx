import type { VNode } from 'preact';
import type { FoundOutage, Regression } from '@libs/api/analysis';
import { useCommits } from '../data/use-commits';
import { useFirst } from './lists';
import { OutageCard } from './outage-card';
import { RegressionCard } from './regression-card';

type Incident = Regression | FoundOutage;

const isOutage = (incident: Incident): incident is FoundOutage => 'cause' in incident;
const startOf = (incident: Incident): number => (isOutage(incident) ? incident.first_uuid : incident.bad_uuid);

const openness = ({ status }: Incident): number => Number(status === 'open');

/** The open ones first, and then the newest first. An outage that is also a regression comes once, as an outage. */
export function incidentsOf(regressions: readonly Regression[], outages: readonly FoundOutage[]): Incident[] {
  const starts = new Set(outages.map(startOf));
  const others = regressions.filter((regression) => !(regression.outage && starts.has(startOf(regression))));
  return [...outages, ...others].sort((a, b) => openness(b) - openness(a) || startOf(b) - startOf(a));
}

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
  const [shown, more] = useFirst(incidentsOf(regressions, outages), first);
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
