import type { VNode } from 'preact';
import { groupedBy } from '@libs/domain/collections';
import type { Commit } from '@libs/domain/commits/commit';
import { configurationText } from '@libs/domain/configurations/configuration';
import { sortedDistinct } from '@libs/domain/text-order';
import { counted, timeText } from '@libs/domain/wording';
import type { SuiteOverview } from '@libs/read-models/summaries/find-overview.query';
import type { Regression } from '@libs/read-models/trends/find-regressions.query';
import type { Site } from '../../server/dashboard/site.controller';
import { href, picked, PLACE_KEYS, type QueryValues } from '../data/address';
import { api, segment } from '../data/api';
import { runLink } from '../data/links';
import { isRed, type Totals, totalsOf, totalsText } from '../data/marks';
import { useCatalogue } from '../data/use-catalogue';
import { useCommits } from '../data/use-commits';
import { useApi, useLoad } from '../data/use-load';
import { Ago, CommitLink, Mark } from '../parts/bits';
import { Filters } from '../parts/filters';
import { Some } from '../parts/lists';
import { Page } from '../parts/page';
import { RegressionList } from '../parts/regression-card';
import { Empty, Loaded, NoRuns } from '../parts/states';
import { byConfiguration } from '../timeline/grid';
import { FirstUpload } from './first-upload';

const RUNS = 30;
const SILENT_SECONDS = 12 * 3600;
/** A bot that has been silent for this long no longer decides the tree's colour. */
const GONE_SECONDS = 7 * 86_400;

interface Standing extends SuiteOverview {
  /** The runs of each commit, newest first. */
  commits: SuiteOverview['results'][];
  totals: Totals;
  lastRun: number;
}

function standingOf(overview: SuiteOverview): Standing {
  const commits = groupedBy(overview.results, ({ uuid }) => uuid).reverse();
  return {
    ...overview,
    commits,
    totals: totalsOf(commits[0]!),
    lastRun: Math.max(...overview.results.map(({ start_time }) => start_time)),
  };
}

const idleFor = ({ lastRun }: Standing): number => Date.now() / 1000 - lastRun;

export function HomePage({ site }: { site: Site }): VNode {
  const catalogue = useCatalogue();
  const place = catalogue.data?.place;
  const overviews = useApi<SuiteOverview[]>(place && href('/api/overview', { ...place, limit: RUNS }));
  if (catalogue.data?.suites.length === 0 && !location.search) return <FirstUpload needsKey={site.has_keys} />;
  return (
    <Page
      title="Is the tree green?"
      lead="Each tile is a bot's latest run. Its bars are the runs before, newest on the left: a tall one failed."
    >
      <Filters catalogue={catalogue.data} />
      <Loaded of={place ? overviews : { ...catalogue, data: undefined }}>
        {(all) =>
          all.length === 0 ? <NoRuns /> : <Tree standings={all.map(standingOf).sort(byConfiguration)} place={place!} />
        }
      </Loaded>
    </Page>
  );
}

function Tree({ standings, place }: { standings: Standing[]; place: QueryValues }): VNode {
  const commitAt = useCommits(standings.map(({ commits }) => commits[0]![0]!.uuid));
  const suites = sortedDistinct(standings.map(({ suite }) => suite));
  return (
    <>
      <Headline standings={standings} />
      {suites.map((suite) => (
        <section key={suite}>
          <header class="row">
            <h2>{suite}</h2>
            <a href={href('/suites', { ...picked(new URLSearchParams(location.search), PLACE_KEYS), suite })}>
              Timeline
            </a>
          </header>
          <div class="tiles">
            {standings
              .filter((standing) => standing.suite === suite)
              .map((standing) => (
                <Tile standing={standing} commit={commitAt(standing.commits[0]![0]!.uuid)} />
              ))}
          </div>
        </section>
      ))}
      <OpenRegressions suites={suites} place={place} />
    </>
  );
}

function Headline({ standings }: { standings: Standing[] }): VNode {
  const present = standings.filter((standing) => idleFor(standing) < GONE_SECONDS);
  const counting = present.length > 0 ? present : standings;
  const [red, empty] = [
    counting.filter(({ totals }) => isRed(totals.mark)),
    counting.filter(({ totals }) => totals.mark === 'unrun'),
  ];
  const silent = groupedBy(
    standings.filter((standing) => idleFor(standing) > SILENT_SECONDS),
    ({ configuration }) => configurationText(configuration),
  );
  const of = `of ${counted(counting.length, 'latest run')}`;
  const [tone, text] =
    red.length > 0
      ? ['red', `No: ${red.length} ${of} failed.`]
      : empty.length > 0
        ? ['amber', `Unclear: no test ran in ${empty.length} ${of}.`]
        : ['green', 'Yes: every latest run passed.'];
  return (
    <div class={`headline ${tone}`} role="status">
      <strong>{text}</strong>
      {silent.length > 0 && (
        <Some of={silent} first={4}>
          {(own) => (
            <>
              {configurationText(own[0]!.configuration)} has gone silent on {own.map(({ suite }) => suite).join(', ')}.
              Last run: <Ago seconds={Math.max(...own.map(({ lastRun }) => lastRun))} />
            </>
          )}
        </Some>
      )}
    </div>
  );
}

function Tile({ standing, commit }: { standing: Standing; commit?: Commit }): VNode {
  const { suite, configuration, commits, totals, lastRun } = standing;
  const linkTo = ([run]: SuiteOverview['results']): string => runLink(suite, configuration, run!.uuid);
  return (
    <article class={`card tile ${totals.mark}`}>
      <h3>{configurationText(configuration)}</h3>
      <p>
        <Mark name={totals.mark} />{' '}
        <a href={linkTo(commits[0]!)} title={totalsText(totals)}>
          {isRed(totals.mark)
            ? `${totals.failing.toLocaleString('en')} of ${totals.tests.toLocaleString('en')} failing`
            : totalsText(totals)}
        </a>
      </p>
      <div class="bars" aria-hidden="true">
        {commits.map((runs) => (
          <a
            class={totalsOf(runs).mark}
            href={linkTo(runs)}
            tabIndex={-1}
            title={`${timeText(runs[0]!.start_time)}: ${totalsText(totalsOf(runs))}`}
          />
        ))}
      </div>
      <p class="row quiet">
        <CommitLink commit={commit} /> <Ago seconds={lastRun} />
        {idleFor(standing) > SILENT_SECONDS && <span class="badge amber">Silent</span>}
      </p>
    </article>
  );
}

function OpenRegressions({ suites, place }: { suites: string[]; place: QueryValues }): VNode {
  const paths = suites.map((suite) => href(`/api/regressions/${segment(suite)}`, { ...place, status: 'open' }));
  const loading = useLoad(paths.join(), async (signal) => {
    const lists = await Promise.all(paths.map((path) => api<Regression[]>(path, { signal })));
    return lists.map((list) => list.filter(({ silenced }) => !silenced));
  });
  return (
    <section>
      <header class="row">
        <h2>Open regressions</h2>
        <a href={`/regressions${location.search}`}>All regressions</a>
      </header>
      <Loaded of={loading}>
        {(lists) =>
          lists.flat().length === 0 ? (
            <Empty title="None">A failure shows here once it has lasted for a few runs.</Empty>
          ) : (
            lists.map((list, at) => <RegressionList suite={suites[at]!} regressions={list} first={4} />)
          )
        }
      </Loaded>
    </section>
  );
}
