import type { VNode } from 'preact';
import { type Commit, secondsOfUuid } from '@libs/domain/commits/commit';
import { counted } from '@libs/domain/wording';
import type { Regression } from '@libs/read-models/trends/find-regressions.query';
import { href, useQuery } from '../data/address';
import { testLink } from '../data/links';
import { useCommits } from '../data/use-commits';
import { Ago, CommitLine, CommitLink } from './bits';
import { Configurations, Some, useFirst } from './lists';

const MOST_TESTS_LINKED = 8;

function RegressionCard({
  suite,
  regression,
  commitAt,
}: {
  suite: string;
  regression: Regression;
  commitAt: (uuid: number) => Commit | undefined;
}): VNode {
  const { tests, fixed_tests, configurations, kind, status, silenced, good_uuid, bad_uuid, commits, more_commits } =
    regression;

  const hasRepositories = new Set(commits.map(({ repository_id }) => repository_id)).size > 1;
  const branch = useQuery().get('branch') || undefined;
  return (
    <article class="card regression">
      <header class="row">
        <span
          class={`badge ${silenced ? 'amber' : status === 'open' ? 'red' : 'green'}`}
          title={silenced ? 'Its tests are now expected to fail, or no longer run' : undefined}
        >
          {silenced ? 'Silenced' : status === 'open' ? 'Open' : 'Fixed'}
        </span>
        <h3>
          {counted(tests.length, 'test')} of {suite} {kind === 'failing' ? 'broke' : 'became flaky'}
        </h3>
        <span class="quiet">
          <Ago seconds={secondsOfUuid(bad_uuid)} />
        </span>
      </header>
      <div class="halves">
        <div>
          <Some of={tests} first={4}>
            {(test) => (
              <>
                <a class="test" href={testLink(suite, test)}>
                  {test}
                </a>
                {status === 'open' && fixed_tests.includes(test) && <span class="quiet"> (fixed)</span>}
              </>
            )}
          </Some>
          <Configurations of={configurations} />
        </div>
        <div>
          <p class="quiet">
            {more_commits && 'Over '}
            {counted(commits.length, 'suspect')}. Last good: <CommitLink commit={commitAt(good_uuid)} />, first bad:{' '}
            <CommitLink commit={commitAt(bad_uuid)} />
          </p>
          <Some of={commits.toReversed()} first={4}>
            {(commit) => (
              <>
                {hasRepositories && `${commit.repository_id} `}
                <CommitLine commit={commit} />
              </>
            )}
          </Some>
          <p class="row">
            <a href={href('/investigate', { suite, branch, after_uuid: good_uuid + 1, before_uuid: bad_uuid })}>
              Runs in this range
            </a>
            {tests.length > 1 && <a href={testLink(suite, tests.slice(0, MOST_TESTS_LINKED))}>Their histories</a>}
          </p>
        </div>
      </div>
    </article>
  );
}

export function RegressionList({
  suite,
  regressions,
  first,
}: {
  suite: string;
  regressions: readonly Regression[];
  first: number;
}): VNode {
  const [shown, more] = useFirst(regressions, first);
  const commitAt = useCommits(shown.flatMap(({ good_uuid, bad_uuid }) => [good_uuid, bad_uuid]));
  return (
    <>
      {shown.map((regression) => (
        <RegressionCard
          key={`${regression.bad_uuid} ${regression.tests[0]}`}
          suite={suite}
          regression={regression}
          commitAt={commitAt}
        />
      ))}
      {more && <p>{more}</p>}
    </>
  );
}
