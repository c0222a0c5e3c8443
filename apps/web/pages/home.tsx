import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import type { Site } from '@libs/api/site';
import { sortedDistinct } from '@libs/support/text-order';
import { BOT_KEYS, picked, type Place, useQuery, withQuery } from '../data/address';
import { useLinks } from '../data/links';
import { isRed } from '../data/marks';
import { useOverview } from '../data/overview';
import { isUndecided, ScopeContext, scopeOf, useScope } from '../data/scope';
import { type Catalogue, useCatalogue } from '../data/use-catalogue';
import { useCommits } from '../data/use-commits';
import type { Loading } from '../data/use-load';
import { Attention } from '../home/attention';
import { BenchmarkTile } from '../home/benchmark-tile';
import { BuildTile } from '../home/build-tile';
import { Headline } from '../home/headline';
import { type Standing, standingOf } from '../home/standing';
import { Tile } from '../home/tile';
import { Tour } from '../home/tour';
import { Filters } from '../parts/filters';
import { ExtraDepth, Heading } from '../parts/heading';
import { Page } from '../parts/page';
import { Loaded, NoRuns } from '../parts/states';
import { byConfiguration } from '../timeline/grid';
import { FirstUpload } from './first-upload';

const COMMITS = 30;

export function HomePage({ site }: { site: Site }): VNode {
  const catalogue = useCatalogue();
  const scope = useScope();
  if (catalogue.data?.suites.length === 0 && !location.search) return <FirstUpload needsKey={site.has_keys} />;
  return (
    <Page title="Are the tests passing?">
      {site.tour && <Tour stops={site.tour} />}
      <Filters catalogue={catalogue.data} mayShowAll />
      {isUndecided(scope) ? (
        scope.projects.map(({ name }) => <ProjectSection key={name} project={name} />)
      ) : (
        <Overview catalogue={catalogue} />
      )}
      <p class="quiet">
        A tile is a job's latest run. Its bars are the last {COMMITS} commits, the newest on the right: the taller, the
        more tests failed.
      </p>
    </Page>
  );
}

function ProjectSection({ project }: { project: string }): VNode {
  const whole = useScope();
  const scope = useMemo(() => scopeOf(whole.projects, { ...whole.chosen, project }), [whole, project]);
  return (
    <section class="project">
      <header class="row">
        <h2>
          <a href={withQuery({ project })}>{project}</a>
        </h2>
        <span class="quiet">on {scope.branch}</span>
      </header>
      <ScopeContext.Provider value={scope}>
        <ExtraDepth.Provider value={1}>
          <ProjectOverview />
        </ExtraDepth.Provider>
      </ScopeContext.Provider>
    </section>
  );
}

/** Its own catalogue, so that an idle project still shows beside a busy one. */
function ProjectOverview(): VNode {
  return <Overview catalogue={useCatalogue()} />;
}

function Overview({ catalogue }: { catalogue: Loading<Catalogue> }): VNode {
  const place = catalogue.data?.place;
  const { suites } = useScope();
  const overviews = useOverview(place, suites, COMMITS);
  return (
    <Loaded of={place ? overviews : { ...catalogue, data: undefined }}>
      {(all) =>
        all.length === 0 ? (
          <NoRuns />
        ) : (
          <Standings standings={all.map(standingOf).sort(byConfiguration)} place={place!} />
        )
      }
    </Loaded>
  );
}

function Standings({ standings, place }: { standings: Standing[]; place: Place }): VNode {
  const commitAt = useCommits(standings.map(({ uuid }) => uuid));
  const redFirst = sortedDistinct(standings.filter(({ totals }) => isRed(totals.mark)).map(({ suite }) => suite));
  const suites = [...new Set([...redFirst, ...sortedDistinct(standings.map(({ suite }) => suite))])];
  const { pageLink } = useLinks();
  const filters = picked(useQuery(), BOT_KEYS);
  const tested = standings.filter(({ timed, measured }) => !timed && !measured);
  return (
    <>
      {tested.length > 0 && <Headline standings={tested} />}
      <Attention standings={standings} place={place} />
      {suites.map((suite) => (
        <section key={suite}>
          <header class="row">
            <Heading level={2}>{suite}</Heading>
            {tested.some((standing) => standing.suite === suite) ? (
              <a href={pageLink('/suites', { ...filters, suite })}>Timeline</a>
            ) : (
              standings.some((standing) => standing.suite === suite && standing.timed) && (
                <a href={pageLink('/builds', { ...filters, suite })}>All builds</a>
              )
            )}
          </header>
          <div class="tiles">
            {standings
              .filter((standing) => standing.suite === suite)
              .map((standing) =>
                standing.timed ? (
                  <BuildTile suite={suite} build={standing.timed} commit={commitAt(standing.uuid)} />
                ) : standing.measured ? (
                  <BenchmarkTile standing={standing} commit={commitAt(standing.uuid)} />
                ) : (
                  <Tile standing={standing} commit={commitAt(standing.uuid)} />
                ),
              )}
          </div>
        </section>
      ))}
    </>
  );
}
