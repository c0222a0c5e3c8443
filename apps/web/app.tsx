import type { ComponentChildren, VNode } from 'preact';
import { useEffect, useErrorBoundary, useMemo, useRef } from 'preact/hooks';
import { href, requestTo } from '@libs/api/requests';
import type { Site } from '@libs/api/site';
import { messageOf } from '@libs/support/errors';
import { followLinks, useQuery } from './data/address';
import { accessKey, api } from './data/api';
import { followProgress, isLive, progress } from './data/live';
import { chosenIn, ScopeContext, scopeOf } from './data/scope';
import { useStore } from './data/store';
import { type Loading, useApi, useLoad } from './data/use-load';
import { BuildPage } from './pages/build';
import { BuildsPage } from './pages/builds';
import { CausesPage } from './pages/causes';
import { ChartPage } from './pages/chart';
import { CommitPage, CommitsPage } from './pages/commits';
import { ComparePage } from './pages/compare';
import { DocumentationPage } from './pages/documentation';
import { ExpectationsPage } from './pages/expectations';
import { FlakyPage } from './pages/flaky';
import { HomePage } from './pages/home';
import { InvestigatePage } from './pages/investigate';
import { PerformancePage } from './pages/performance';
import { PullPage } from './pages/pull';
import { PullsPage } from './pages/pulls';
import { QuarantinePage } from './pages/quarantine';
import { RegressionsPage } from './pages/regressions';
import { RunPage } from './pages/run';
import { SearchPage } from './pages/search';
import { StatusPage } from './pages/status';
import { SuitesTimelinePage } from './pages/suites';
import { TestPage } from './pages/test';
import { TestsPage } from './pages/tests';
import { KeyForm } from './parts/key-form';
import { Footer, Sections, Tabs } from './parts/navigation';
import { OneProject } from './parts/one-project';
import { Page } from './parts/page';
import { SearchBox } from './parts/search-box';
import { StaleNotice } from './parts/stale-notice';
import { Loaded } from './parts/states';

type PageView = (props: { site: Site }) => VNode;

const ROUTES = new Map<string, PageView>([
  ['/', HomePage],
  ['/suites', SuitesTimelinePage],
  ['/investigate', InvestigatePage],
  ['/regressions', RegressionsPage],
  ['/causes', CausesPage],
  ['/flaky', FlakyPage],
  ['/quarantine', QuarantinePage],
  ['/expectations', ExpectationsPage],
  ['/performance', PerformancePage],
  ['/builds', BuildsPage],
  ['/compare', ComparePage],
  ['/commits', CommitsPage],
  ['/documentation', DocumentationPage],
  ['/status', StatusPage],
  ['/build', BuildPage],
  ['/chart', ChartPage],
  ['/commit', CommitPage],
  ['/search', SearchPage],
  ['/pulls', PullsPage],
  ['/pull', PullPage],
  ['/run', RunPage],
  ['/test', TestPage],
]);

/** These show no project, so they need not wait for the list of them. */
const OF_THE_SERVER: PageView[] = [DocumentationPage, StatusPage];
/** These can show all projects. The rest show one. */
const OF_ALL_PROJECTS: PageView[] = [HomePage, SearchPage, PullsPage];

followLinks((path) => ROUTES.has(path));

function viewOfAddress(query: URLSearchParams): PageView {
  const showsTests = ['/', '/search'].includes(location.pathname) && query.has('test') && !query.has('q');
  return showsTests ? TestsPage : (ROUTES.get(location.pathname) ?? HomePage);
}

export function App(): VNode {
  const query = useQuery();
  const View = viewOfAddress(query);
  const key = useStore(accessKey);
  const site = useLoad('site', async (signal) => {
    const answer = await api(requestTo('GET /api/site'), signal);
    // From before any page has loaded, so that none misses a change.
    progress.value ??= answer.progress;
    return answer;
  });
  const mayRead = site.data?.may_read;
  useEffect(() => (mayRead ? followProgress() : undefined), [mayRead, key]);
  const projects = useApi(mayRead ? requestTo('GET /api/projects') : undefined);
  const scope = useMemo(() => scopeOf(projects.data ?? [], chosenIn(query)), [JSON.stringify(projects.data), query]);

  // A screen reader is not told of a new page otherwise.
  const main = useRef<HTMLElement>(null);
  const shown = useRef(View);
  useEffect(() => {
    if (shown.current !== View && View !== SearchPage) main.current!.focus({ preventScroll: true });
    shown.current = View;
  }, [View]);

  return (
    <ScopeContext.Provider value={scope}>
      <header class="top">
        <a class="skip" href="#main">
          Skip to the content
        </a>
        <a class="brand" href={href('/', { project: scope.chosen.project })}>
          resultsdb
        </a>
        <Sections />
        <SearchBox />
        {key && <button onClick={() => accessKey.set('')}>Forget the key</button>}
      </header>
      <Tabs />
      <main id="main" ref={main} tabIndex={-1}>
        {site.data?.notice && <p class="notice">{site.data.notice}</p>}
        <Offline />
        {mayRead && <StaleNotice />}
        <Loaded of={site}>
          {(data) =>
            data.may_read ? (
              <Guarded key={location.pathname}>
                <InScope view={View} projects={projects}>
                  <View site={data} />
                </InScope>
              </Guarded>
            ) : (
              <AskForKey wasRefused={key !== ''} />
            )
          }
        </Loaded>
      </main>
      <Footer />
    </ScopeContext.Provider>
  );
}

function InScope({ view, projects, children }: { view: PageView; projects: Loading<unknown>; children: VNode }): VNode {
  if (OF_THE_SERVER.includes(view)) return children;
  return (
    <Loaded of={projects}>
      {() => (OF_ALL_PROJECTS.includes(view) ? children : <OneProject>{children}</OneProject>)}
    </Loaded>
  );
}

function Offline(): VNode | null {
  return useStore(isLive) ? null : (
    <p class="notice" role="status">
      The connection to the server is lost, so this may be out of date. Trying again…
    </p>
  );
}

function AskForKey({ wasRefused }: { wasRefused: boolean }): VNode {
  return (
    <Page
      title="This server needs a key"
      lead="Ask its maintainers for a read key. It is kept in this browser until you choose to forget it."
    >
      {wasRefused && (
        <p class="problem" role="alert">
          That key does not allow reading. Try another.
        </p>
      )}
      <KeyForm label="Key" />
    </Page>
  );
}

function Guarded({ children }: { children: ComponentChildren }): VNode {
  const [error] = useErrorBoundary((thrown) => console.error(thrown)) as [unknown, unknown];
  return error ? (
    <p class="problem" role="alert">
      This page failed: {messageOf(error)}. Reload it, and tell the maintainers if it fails again.
    </p>
  ) : (
    <>{children}</>
  );
}
