import type { VNode } from 'preact';
import type { FoundOutage } from '@libs/api/analysis';
import { counted } from '@libs/support/wording';
import { useLinks } from '../data/links';
import type { CommitAt } from '../data/use-commits';
import { CommitLink } from './commit-links';
import { Heading } from './heading';
import { Configurations } from './lists';
import { Ago, Message } from './result-labels';
import { SuspectList } from './suspect-list';

export function OutageCard({
  suite,
  outage,
  commitAt,
}: {
  suite: string;
  outage: FoundOutage;
  commitAt: CommitAt;
}): VNode {
  const { status, cause, tests, runs, first_uuid, last_uuid } = outage;
  const { pageLink } = useLinks();
  return (
    <article class="card outage">
      <header class="row">
        <span class={`badge ${status === 'open' ? 'red' : 'green'}`}>{status === 'open' ? 'Open' : 'Closed'}</span>
        <Heading level={3}>
          An outage of {suite} took down {counted(tests, 'test')} in {counted(runs, 'run')}
        </Heading>
        <span class="quiet">
          <Ago seconds={outage.start_time} />
        </span>
      </header>
      <div class="halves">
        <div>
          <Message text={outage.message} />
          <p class="quiet">
            Seen {first_uuid === last_uuid ? 'on' : 'from'} <CommitLink commit={commitAt(first_uuid)} />
            {first_uuid !== last_uuid && (
              <>
                {' '}
                to <CommitLink commit={commitAt(last_uuid)} />
              </>
            )}
          </p>
          <Configurations of={outage.configurations} />
        </div>
        <div>
          <p>{outage.reason}</p>
          {cause !== 'environment' && (
            <SuspectList of={outage} noun={cause === 'commit' ? 'suspect' : 'possible cause'} />
          )}
          <p>
            <a href={pageLink('/investigate', { suite, after_uuid: first_uuid, before_uuid: last_uuid })}>
              Runs in this outage
            </a>
          </p>
        </div>
      </div>
    </article>
  );
}
