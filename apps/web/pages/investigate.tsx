import type { VNode } from 'preact';
import { requestTo } from '@libs/api/requests';
import type { Investigation } from '@libs/api/verdicts';
import { configurationText, exactQuery } from '@libs/domain/configurations/configuration';
import { counted } from '@libs/support/wording';
import { COMMIT_KEYS, isOn, picked, type Place, RUN_KEYS, TIME_KEYS, useQuery, withQuery } from '../data/address';
import { failingTestsOf, summaryOf } from '../data/failing-tests';
import { useLinks } from '../data/links';
import { totalsOf, totalsText } from '../data/marks';
import { useCommits } from '../data/use-commits';
import { useApi } from '../data/use-load';
import { CommitLine, CommitLink } from '../parts/commit-links';
import { Tick, Type } from '../parts/controls';
import { FailureTable } from '../parts/failure-table';
import { RangeInputs, UNLISTED_COMMIT_KEYS } from '../parts/filters';
import { Configurations, DataTable } from '../parts/lists';
import { SuitesPage } from '../parts/page';
import { Ago, Mark } from '../parts/result-labels';
import { RunLinks } from '../parts/run-links';
import { Empty, Loaded, NoRuns } from '../parts/states';
import { RunChips } from '../run/run-chips';
import { byConfiguration } from '../timeline/grid';

export function InvestigatePage(): VNode {
  const controls = (
    <>
      <Type name="ref" label="Commit" placeholder="the latest" clears={[...COMMIT_KEYS, ...TIME_KEYS]} />
      <RangeInputs />
      <Tick name="unexpected" label="Hide expected failures" byDefault />
    </>
  );
  return (
    <SuitesPage
      isAboutTests
      unlisted={[...UNLISTED_COMMIT_KEYS.filter((name) => name !== 'ref'), ...TIME_KEYS, 'limit']}
      title="Investigate"
      lead="What failed on a commit or in a range, judged by the runs before it."
      controls={controls}
    >
      {(suite, place) => <SuiteInvestigation suite={suite} place={place} />}
    </SuitesPage>
  );
}

function SuiteInvestigation({ suite, place }: { suite: string; place: Place }): VNode {
  const query = useQuery();
  const loading = useApi(
    requestTo('GET /api/investigate/:suite', {
      path: { suite },
      query: { ...picked(query, [...RUN_KEYS, 'unexpected']), ...place },
    }),
  );
  return (
    <Loaded of={loading}>
      {(found) => {
        const sorted = found.toSorted(byConfiguration);
        if (found.length === 0) return <NoRuns />;
        const runs = <Runs suite={suite} investigations={sorted} />;
        // A long table of runs would push the failures out of sight.
        const runsComeLast = found.length > 1 && found.some(({ failures }) => failures.length > 0);
        return (
          <>
            {!runsComeLast && runs}
            <Failures suite={suite} investigations={sorted} />
            {runsComeLast && (
              <>
                <h3>The runs</h3>
                {runs}
              </>
            )}
          </>
        );
      }}
    </Loaded>
  );
}

function Runs({ suite, investigations }: { suite: string; investigations: Investigation[] }): VNode {
  const query = useQuery();
  const commitAt = useCommits(investigations.flatMap(({ runs }) => [runs[0]!.uuid, runs.at(-1)!.uuid]));
  const isAlone = investigations.length === 1;
  return (
    <DataTable
      label={`Runs of ${suite}`}
      headings={['Configuration', 'Outcome', 'Commit', 'Latest run']}
      of={investigations}
      first={12}
    >
      {({ configuration, runs, builds }) => {
        const [totals, first, last] = [totalsOf(builds, isOn(query, 'unexpected', true)), runs[0]!, runs.at(-1)!];
        return (
          <>
            <th scope="row">
              {isAlone ? (
                configurationText(configuration)
              ) : (
                <a href={withQuery({ suite, ...exactQuery(configuration) })}>{configurationText(configuration)}</a>
              )}
            </th>
            <td>
              <Mark name={totals.mark} /> {totalsText(totals)}
              {runs.length > 1 && `, in ${runs.length} runs`}
              {runs.length > 1 && <RunChips suite={suite} configuration={configuration} runs={runs} />}
            </td>
            <td>
              {first.uuid === last.uuid ? (
                <CommitLine commit={commitAt(last.uuid)} />
              ) : (
                <>
                  <CommitLink commit={commitAt(first.uuid)} /> to <CommitLink commit={commitAt(last.uuid)} />
                </>
              )}
            </td>
            <td>
              <span class="row">
                <Ago seconds={last.start_time} />
                <RunLinks suite={suite} configuration={configuration} run={last} />
              </span>
            </td>
          </>
        );
      }}
    </DataTable>
  );
}

function Failures({ suite, investigations }: { suite: string; investigations: Investigation[] }): VNode {
  const { pageLink } = useLinks();
  const columns = investigations.filter(({ failures }) => failures.length > 0);
  const tests = failingTestsOf(columns);
  if (tests.length === 0)
    return (
      <Empty title="No test failed in these runs">
        The <a href={pageLink('/suites', { suite })}>timeline</a> shows where others did.
      </Empty>
    );
  const red = columns.filter(({ failures }) => failures.some(({ superseded }) => !superseded));
  const massFailures = red
    .filter(({ mass_failure }) => mass_failure)
    .sort((a, b) => b.mass_failure!.new_failures - a.mass_failure!.new_failures);
  return (
    <>
      <h3>{summaryOf(tests)}</h3>
      {massFailures.length > 0 && (
        <div class="headline amber">
          {massFailures[0]!.mass_failure!.description}
          <Configurations of={massFailures.map(({ configuration }) => configuration)} />
        </div>
      )}
      {red
        .filter(({ failing_tests, failures }) => failing_tests > failures.length)
        .map(({ configuration, failing_tests, failures }) => (
          <p class="quiet">
            {configurationText(configuration)} has {counted(failing_tests, 'failing test')}, of which{' '}
            {failures.length.toLocaleString('en')} are listed.
          </p>
        ))}
      <FailureTable suite={suite} tests={tests} columns={columns} />
    </>
  );
}
