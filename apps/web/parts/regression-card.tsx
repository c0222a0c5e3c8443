import type { VNode } from 'preact';
import type { Regression } from '@libs/api/analysis';
import { secondsOfUuid } from '@libs/domain/commits/commit';
import { counted } from '@libs/support/wording';
import { useLinks } from '../data/links';
import type { CommitAt } from '../data/use-commits';
import { CommitLine, CommitLink } from './commit-links';
import { Heading } from './heading';
import { Configurations, Some } from './lists';
import { RegressionTests } from './regression-tests';
import { Ago } from './result-labels';
import { SuspectList } from './suspect-list';

const MOST_TESTS_LINKED = 8;

export const STATUSES = {
  open: { tone: 'red', title: 'Open' },
  fixed: { tone: 'green', title: 'Fixed' },
  removed: { tone: 'grey', title: 'Closed, as removed' },
};
const SILENCED = { tone: 'amber', title: 'Silenced' };

interface CardProps {
  suite: string;
  regression: Regression;
  commitAt: CommitAt;
}

export function regressionTitle(suite: string, { tests, added, kind, outage }: Regression): string {
  const verb = added ? 'came in failing' : kind === 'failing' ? 'broke' : 'became flaky';
  return `${counted(tests.length, 'test')} of ${suite} ${verb}${outage ? ' in an outage' : ''}`;
}

export function RegressionCard({ suite, regression, commitAt }: CardProps): VNode {
  const { tests, status, silenced, good_uuid, bad_uuid } = regression;
  const { pageLink, testLink } = useLinks();
  const { tone, title } = silenced ? SILENCED : STATUSES[status];
  const range = { after_uuid: regression.unchanged ? good_uuid : good_uuid + 1, before_uuid: bad_uuid };
  return (
    <article class="card regression">
      <header class="row">
        <span class={`badge ${tone}`}>{title}</span>
        <Heading level={3}>{regressionTitle(suite, regression)}</Heading>
        <span class="quiet">
          <Ago seconds={secondsOfUuid(bad_uuid)} />
        </span>
      </header>
      <div class="halves">
        <div>
          <RegressionTests suite={suite} regression={regression} />
          {silenced && <p class="quiet">It turns no run red: its tests are now expected to fail, or skipped.</p>}
          <Configurations of={regression.configurations} />
        </div>
        <div>
          <Blame regression={regression} commitAt={commitAt} />
          <p class="row">
            <a href={pageLink('/investigate', { suite, ...range })}>Runs in this range</a>
            {tests.length > 1 && <a href={testLink(suite, tests.slice(0, MOST_TESTS_LINKED))}>Their histories</a>}
          </p>
        </div>
      </div>
    </article>
  );
}

function Blame({ regression, commitAt }: Omit<CardProps, 'suite'>): VNode {
  const { good_uuid, bad_uuid, unchanged, outage_commits } = regression;
  if (unchanged)
    return (
      <p>
        It began with no change in the code: <CommitLink commit={commitAt(bad_uuid)} /> had passed before. No commit is
        to blame.
      </p>
    );
  return (
    <>
      <SuspectList of={regression}>
        Last good: <CommitLink commit={commitAt(good_uuid)} />, first bad: <CommitLink commit={commitAt(bad_uuid)} />
      </SuspectList>
      {outage_commits && (
        <>
          <p class="quiet">
            An outage hid the results of {counted(outage_commits.length, 'more commit')}, which cannot be ruled out:
          </p>
          <Some of={outage_commits.toReversed()} first={2}>
            {(commit) => <CommitLine commit={commit} />}
          </Some>
        </>
      )}
    </>
  );
}
