import type { ComponentChildren, VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import type { LatestState } from '@libs/analysis/latest-state';
import { requestTo } from '@libs/api/requests';
import { counted } from '@libs/support/wording';
import { useQuery } from '../data/address';
import { api } from '../data/api';
import { useLinks } from '../data/links';
import { useScope } from '../data/scope';
import { useLoad } from '../data/use-load';
import { Page } from '../parts/page';
import { ProjectChoice } from '../parts/project-choice';
import { linkToFound, moveAmongLinks } from '../parts/search-box';
import { Empty, Loaded } from '../parts/states';

const LIMIT = 100;
const TYPING_PAUSE_MS = 80;

const STATES: Record<LatestState, { tone: string; title: string }> = {
  failed: { tone: 'red', title: 'Failing' },
  expected: { tone: 'grey', title: 'Fails as expected' },
  retried: { tone: 'amber', title: 'Passed on a retry' },
  passed: { tone: 'green', title: 'Passing' },
  not_run: { tone: 'grey', title: 'Skipped or not run' },
};

/** It follows the box in the page's header. */
export function SearchPage(): VNode {
  const query = useQuery();
  const text = query.get('q')?.trim() ?? '';
  const { projects, suites, asked } = useScope();
  const { pageLink } = useLinks();
  const request = requestTo('GET /api/search', {
    query: { q: text, suite: suites, limit: LIMIT, states: true, ...asked },
  });
  const loading = useLoad(
    text ? request.path : undefined,
    async (signal) => {
      await new Promise((done) => setTimeout(done, TYPING_PAUSE_MS));
      return api(request, signal);
    },
    { keepsOld: true },
  );
  useEffect(() => document.querySelector<HTMLElement>('input[type=search]')!.focus(), []);
  return (
    <Page title="Search">
      {projects.length > 1 && (
        <div class="filters">
          <ProjectChoice mayBeAll />
        </div>
      )}
      {!text ? (
        <Empty title="Type any part of a test's name in the box above">
          Several words narrow it down. Press / on any page to get there.
        </Empty>
      ) : (
        <Loaded of={loading}>
          {(found) => (
            <>
              <p class="quiet" role="status">
                {found.length === LIMIT
                  ? `The best ${LIMIT} matches. Type more to narrow them.`
                  : found.length > 0
                    ? counted(found.length, 'test')
                    : 'No test has such a name. Try a shorter part of it.'}
              </p>
              <p>
                <a href={pageLink('/causes', { message: text })}>Search failures' messages instead</a>
              </p>
              <ul class="found" onKeyDown={moveAmongLinks}>
                {found.map((one) => (
                  <li>
                    <a href={linkToFound(query, one)}>
                      <span class="test">{withMatches(one.test, text)}</span> <span class="quiet">{one.suite}</span>{' '}
                      {one.state && <span class={`badge ${STATES[one.state].tone}`}>{STATES[one.state].title}</span>}
                    </a>
                  </li>
                ))}
              </ul>
            </>
          )}
        </Loaded>
      )}
    </Page>
  );
}

function withMatches(name: string, text: string): ComponentChildren {
  const words = text.split(/\s+/).map((word) => word.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'));
  return name
    .split(new RegExp(`(${words.join('|')})`, 'i'))
    .map((piece, at) => (at % 2 === 1 ? <mark>{piece}</mark> : piece));
}
