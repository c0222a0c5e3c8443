import type { VNode } from 'preact';
import type { Regression } from '@libs/api/analysis';
import { configurationText } from '@libs/domain/configurations/configuration';
import { groupedBy } from '@libs/support/collections';
import type { Place } from '../data/address';
import type { Loading } from '../data/use-load';
import { Heading } from '../parts/heading';
import { useFirst } from '../parts/lists';
import { Loaded } from '../parts/states';
import { ChangeRow, FailureRow, OutageRow, QuarantineRow, RegressionRow, SilenceRow } from './concern-rows';
import { looseFailuresOf } from './loose-failures';
import { isSilent, type Standing } from './standing';
import { type Concerns, useConcerns } from './use-concerns';

/** Of each kind, so that a long list of one hides no other. */
const FIRST_ROWS = 3;

/** Each of a build's files and headers has a series too, below the build's own name. */
const isOfWholeBuild = ({ test }: { test: string }): boolean => !test.includes('/');

/** What needs a person, the most urgent kind first. */
export function Attention({ standings, place }: { standings: readonly Standing[]; place: Place }): VNode {
  const concerns = useConcerns(standings, place);
  const kinds = rowsOf(concerns, standings);
  const unloaded = (Object.values(concerns) as Loading<unknown>[]).filter(({ data }) => data === undefined);
  const pending = unloaded.find(({ error }) => error) ?? unloaded[0];
  const isEmpty = kinds.flat().length === 0;
  if (isEmpty && !pending) return <p class="quiet">Nothing needs attention.</p>;
  return (
    <section>
      <Heading level={2}>Needs attention</Heading>
      {!isEmpty && (
        <ul class="card flush concerns">
          {kinds.map((rows) => (
            <Rows rows={rows} />
          ))}
        </ul>
      )}
      {pending && <Loaded of={pending}>{() => null}</Loaded>}
    </section>
  );
}

function Rows({ rows }: { rows: readonly VNode[] }): VNode {
  const [shown, more] = useFirst(rows, FIRST_ROWS);
  return (
    <>
      {shown}
      {more && <li>{more}</li>}
    </>
  );
}

/** A list for each kind. */
function rowsOf(
  { outages, regressions, redBuilds, changes, quarantines }: Concerns,
  standings: readonly Standing[],
): VNode[][] {
  const each = <Item,>(
    { data }: Loading<Map<string, Item[]>>,
    rows: (suite: string, items: Item[]) => VNode[],
  ): VNode[] => [...(data ?? [])].flatMap(([suite, items]) => rows(suite, items));
  const listed = quarantines.data ?? [];
  const quarantinedIn = (suite: string): Set<string> =>
    new Set(listed.filter((one) => one.suite === suite && !one.expired).map(({ test }) => test));
  const silent = groupedBy(standings.filter(isSilent), ({ configuration }) => configurationText(configuration));
  const isBuilt = (name: string): boolean => standings.some(({ suite, timed }) => suite === name && timed);
  const regressionsOf = (wanted: Regression['kind']): VNode[] =>
    each(regressions, (suite, all) =>
      all
        .filter(({ silenced, outage, kind }) => !silenced && !outage && kind === wanted)
        .map((regression) => (
          <RegressionRow suite={suite} regression={regression} quarantined={quarantinedIn(suite)} />
        )),
    );
  return [
    each(outages, (suite, all) => all.map((outage) => <OutageRow suite={suite} outage={outage} />)),
    regressionsOf('failing'),
    outages.data && regressions.data
      ? each(redBuilds, (suite, builds) =>
          looseFailuresOf(builds, outages.data!.get(suite) ?? [], regressions.data!.get(suite) ?? []).map((group) => (
            <FailureRow suite={suite} group={group} quarantined={quarantinedIn(suite)} />
          )),
        )
      : [],
    regressionsOf('flaky'),
    silent.map((own) => <SilenceRow standings={own} />),
    each(changes, (suite, all) =>
      groupedBy(isBuilt(suite) ? all.filter(isOfWholeBuild) : all, ({ bad_uuid }) => bad_uuid).map((own) => (
        <ChangeRow suite={suite} changes={own} isBuild={isBuilt(suite)} />
      )),
    ),
    [listed.filter(({ expired }) => expired), listed.filter(({ expired, steady }) => steady && !expired)]
      .filter((own) => own.length > 0)
      .map((own) => <QuarantineRow quarantines={own} />),
  ];
}
