import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { requestTo } from '@libs/api/requests';
import type { Site } from '@libs/api/site';
import type { Classifier } from '@libs/domain/classification/classifier';
import { COMMIT_KEYS, type Place, TIME_KEYS, useQuery, withQuery } from '../data/address';
import { api } from '../data/api';
import { useLinks } from '../data/links';
import { useClassifier } from '../data/marks';
import { useScope } from '../data/scope';
import { useCatalogue } from '../data/use-catalogue';
import { useLoad } from '../data/use-load';
import { Filters } from '../parts/filters';
import { Page } from '../parts/page';
import { Empty, Loaded } from '../parts/states';
import { TestFacts } from '../test/test-facts';
import { LatestMessages, StandingTable } from '../test/test-parts';
import { headlineOf, messagesOf, standingsOf } from '../test/test-standing';
import { TimelineControls } from '../timeline/timeline';
import { DEFAULT_LIMIT, TestTimeline } from './tests';

/** Of each configuration, for all but the timeline. */
const LATEST_RUNS = 100;

export function TestPage({ site }: { site: Site }): VNode {
  const query = useQuery();
  const [catalogue, classifier] = [useCatalogue(), useClassifier()];
  const { branch, defaultBranch } = useScope();
  const { pageLink } = useLinks();
  const [suite, test] = [query.get('suite'), query.get('test')];
  if (!suite || !test)
    return (
      <Page title="Test">
        <Empty title="The address names no suite and test">
          <a href={pageLink('/search')}>Search for one</a>.
        </Empty>
      </Page>
    );
  const lead = (
    <>
      A test of {suite}, on {branch}.{' '}
      {branch !== defaultBranch && <a href={withQuery({ branch: undefined })}>See it on {defaultBranch}</a>}
    </>
  );
  return (
    <div class="test-page">
      <Page title={test} lead={lead}>
        <Loaded of={catalogue}>
          {({ place }) => (
            <>
              <Latest suite={suite} test={test} place={place} classifier={classifier} mayTriage={site.may_triage} />
              <h2>History</h2>
              <Filters catalogue={catalogue.data} unlisted={[...COMMIT_KEYS, ...TIME_KEYS]}>
                <TimelineControls limit={DEFAULT_LIMIT} counts="Runs" hidesExpected={false} />
              </Filters>
              <TestTimeline key={`${suite} ${test}`} suite={suite} test={test} place={place} classifier={classifier} />
              <p>
                <a href={pageLink('/search', { suite, test, q: '' })}>Show it beside another test</a>
              </p>
            </>
          )}
        </Loaded>
      </Page>
    </div>
  );
}

interface LatestProps {
  suite: string;
  test: string;
  place: Place;
  classifier?: Classifier;
  mayTriage: boolean;
}

function Latest({ suite, test, place, classifier, mayTriage }: LatestProps): VNode {
  const request = requestTo('GET /api/history/:suite/:test', {
    path: { suite, test },
    query: { ...place, limit: LATEST_RUNS },
  });
  const loading = useLoad(request.path, async (signal) => {
    // First, so that a run which arrives in between does not make the test look missing.
    const builds = await api(
      requestTo('GET /api/builds/:suite', { path: { suite }, query: { ...place, limit: 1 } }),
      signal,
    );
    return { builds, histories: (await api(request, signal)).filter(({ results }) => results.length > 0) };
  });
  const data = useMemo(
    () =>
      loading.data &&
      classifier && {
        standings: standingsOf(loading.data.histories, loading.data.builds, classifier),
        messages: messagesOf(test, loading.data.histories, classifier),
      },
    [loading.data, classifier],
  );
  return (
    <Loaded of={{ ...loading, data }}>
      {({ standings, messages }) => {
        // The timeline says that no run has it.
        if (standings.length === 0) return null;
        const { tone, title, text } = headlineOf(standings);
        return (
          <>
            <p class={`headline ${tone}`}>
              <strong>{title}.</strong> {text}
            </p>
            <TestFacts suite={suite} test={test} standings={standings} mayTriage={mayTriage} />
            {messages.length > 0 && (
              <>
                <h2>Latest messages</h2>
                <LatestMessages suite={suite} test={test} of={messages} />
              </>
            )}
            <h2>Configurations</h2>
            <StandingTable suite={suite} of={standings} />
          </>
        );
      }}
    </Loaded>
  );
}
