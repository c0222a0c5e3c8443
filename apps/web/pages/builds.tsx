import type { VNode } from 'preact';
import { buildTestOf } from '@libs/analysis/build-times/build-measurements';
import { microsecondsText } from '@libs/analysis/build-times/build-wording';
import type { ListedBuild } from '@libs/api/build-times';
import { type ApiRequest, requestTo } from '@libs/api/requests';
import { configurationText, exactQuery } from '@libs/domain/configurations/configuration';
import { groupedBy } from '@libs/support/collections';
import { counted } from '@libs/support/wording';
import { CauseList } from '../builds/cause-list';
import { COMMIT_KEYS, isOn, picked, useQuery } from '../data/address';
import { api } from '../data/api';
import { useLinks } from '../data/links';
import { useCatalogue } from '../data/use-catalogue';
import { useCommits } from '../data/use-commits';
import { useApi, useLoad } from '../data/use-load';
import { CommitLine } from '../parts/commit-links';
import { Tick, Type } from '../parts/controls';
import { Filters, RangeInputs, UNLISTED_COMMIT_KEYS } from '../parts/filters';
import { DataTable } from '../parts/lists';
import { Page } from '../parts/page';
import { Ago } from '../parts/result-labels';
import { Empty, Loaded } from '../parts/states';
import { SuspectList } from '../parts/suspect-list';
import { byConfiguration } from '../timeline/grid';

export function BuildsPage(): VNode {
  const [query, catalogue] = [useQuery(), useCatalogue()];
  const { chosen: suites = [], place } = catalogue.data ?? {};
  const filters = { ...place, ...picked(query, [...COMMIT_KEYS, 'limit']) };
  const requestOf = (suite: string, causes: boolean): ApiRequest<ListedBuild[]> =>
    requestTo('GET /api/build-times/:suite', { path: { suite }, query: { ...filters, causes } });
  const loading = useLoad(place && JSON.stringify([suites, filters]), (signal) =>
    Promise.all(suites.map((suite) => api(requestOf(suite, false), signal))),
  );
  return (
    <Page title="Builds" lead="How long each build took, and what made it slower than the one before.">
      <Filters catalogue={catalogue.data} unlisted={UNLISTED_COMMIT_KEYS} hasSuite>
        <RangeInputs />
        <Type name="limit" label="Builds" placeholder="30" />
        <Tick name="slower" label="Only slower builds" />
      </Filters>
      <Loaded of={place ? loading : { ...catalogue, data: undefined }}>
        {(found) =>
          found.flat().length === 0 ? (
            <FirstBuild isFiltered={[...query.keys()].some((key) => key !== 'project')} />
          ) : (
            suites.map(
              (suite, at) =>
                found[at]!.length > 0 && (
                  <SuiteBuilds key={suite} suite={suite} bare={found[at]!} withCauses={requestOf(suite, true)} />
                ),
            )
          )
        }
      </Loaded>
    </Page>
  );
}

function FirstBuild({ isFiltered }: { isFiltered: boolean }): VNode {
  return (
    <>
      <Empty title={isFiltered ? 'No build matches' : 'No build has been sent yet'}>
        {isFiltered ? 'Widen the filters, or send one. ' : ''}Build with ninja, and with clang's{' '}
        <code>-ftime-trace</code> to see headers and templates. Then, in the checkout:
      </Empty>
      <pre>{`resultsdb build path/to/build --suite build --server ${location.origin}`}</pre>
      <p>
        For Xcode, give it the log of <code>xcodebuild -showBuildTimingSummary</code>.
      </p>
    </>
  );
}

/** The causes of large builds take seconds, so the bare list stands in until they have come. */
function SuiteBuilds({
  suite,
  bare,
  withCauses,
}: {
  suite: string;
  bare: ListedBuild[];
  withCauses: ApiRequest<ListedBuild[]>;
}): VNode {
  const explained = useApi(withCauses);
  const groups = groupedBy(explained.data ?? bare, ({ configuration }) => configurationText(configuration));
  return (
    <section>
      <h2>{suite}</h2>
      <Loaded of={explained}>{() => null}</Loaded>
      {groups
        .sort(([a], [b]) => byConfiguration(a!, b!))
        .map((own) => (
          <BuildTable key={configurationText(own[0]!.configuration)} suite={suite} builds={own} />
        ))}
    </section>
  );
}

/** Those of one configuration, newest first. */
function BuildTable({ suite, builds }: { suite: string; builds: ListedBuild[] }): VNode {
  const { pageLink, buildLink } = useLinks();
  const commitAt = useCommits(builds.map(({ uuid }) => uuid));
  const { configuration, kind } = builds[0]!;
  const slower = builds.filter(({ causes = [] }) => causes.length > 0);
  const shown = isOn(useQuery(), 'slower') ? slower : builds;
  const metric = builds[0]!.compile_us === undefined ? 'Summed time' : 'Compile time';
  const title = configurationText(configuration);
  const timeCell = (us?: number): VNode =>
    us === undefined ? <td class="quiet nothing">–</td> : <td class="nowrap">{microsecondsText(us)}</td>;
  return (
    <div class="builds">
      <header class="row">
        <h3>{title}</h3>
        <span class="quiet">
          {counted(builds.length, 'build')}
          {slower.length > 0 && `, ${slower.length} slower than before`}
        </span>
        <a href={pageLink('/chart', { suite, ...exactQuery(configuration), test: buildTestOf(kind), metric })}>Chart</a>
      </header>
      {shown.length > 0 && (
        <DataTable
          label={`Builds of ${suite} on ${title}`}
          headings={['Build', 'Wall time', metric, 'Commit']}
          of={shown}
          first={30}
        >
          {(build) => {
            const { wall_ms, cpu_ms, tasks_ms, compile_us, causes = [], suspects } = build;
            const summedMs = cpu_ms ?? tasks_ms;
            return (
              <>
                <th scope="row" class="nowrap">
                  <a href={buildLink(suite, build)}>{buildTestOf(build.kind)}</a>{' '}
                  <span class="quiet">
                    <Ago seconds={build.start_time} />
                  </span>
                </th>
                {timeCell(wall_ms && wall_ms * 1000)}
                {timeCell(metric === 'Compile time' ? compile_us : summedMs && summedMs * 1000)}
                <td class="wide">
                  <CommitLine commit={commitAt(build.uuid)} />
                  {causes.length > 0 && (
                    <div class="headline red">
                      <CauseList causes={causes} />
                      {suspects && <SuspectList of={suspects} />}
                    </div>
                  )}
                </td>
              </>
            );
          }}
        </DataTable>
      )}
    </div>
  );
}
