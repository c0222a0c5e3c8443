import type { VNode } from 'preact';
import type { Regression } from '@libs/api/analysis';
import { requestTo } from '@libs/api/requests';
import { useLinks } from '../data/links';
import { useScope } from '../data/scope';
import { useApi } from '../data/use-load';
import { Some } from './lists';
import { Message } from './result-labels';

/** A regression's tests, apart by cause if they began to fail for more than one. */
export function RegressionTests({ suite, regression }: { suite: string; regression: Regression }): VNode {
  const { tests, fixed_tests, removed_tests, status, message, good_uuid, bad_uuid } = regression;
  const { pageLink, testLink } = useLinks();
  const query = {
    ...useScope().asked,
    recent: false,
    after_uuid: Math.min(good_uuid + 1, bad_uuid),
    before_uuid: bad_uuid,
  };
  const { data: clusters = [] } = useApi(
    tests.length > 1 && message ? requestTo('GET /api/clusters/:suite', { path: { suite }, query }) : undefined,
    { isFixed: true },
  );
  const rest = new Set(tests);
  const groups = clusters
    .filter(({ no_message }) => !no_message)
    .map((cluster) => ({ ...cluster, tests: cluster.tests.filter((test) => rest.delete(test)) }))
    .filter((cluster) => cluster.tests.length > 0);
  const listOf = (some: readonly string[]): VNode => (
    <Some of={some} first={4}>
      {(test) => (
        <>
          <a class="test" href={testLink(suite, test)}>
            {test}
          </a>
          {status !== 'fixed' && fixed_tests.includes(test) && <span class="quiet"> (fixed)</span>}
          {removed_tests.includes(test) && <span class="quiet"> (removed)</span>}
        </>
      )}
    </Some>
  );
  if (groups.length < 2)
    return (
      <>
        {listOf(tests)}
        <Message text={message} />
      </>
    );
  return (
    <>
      <Some of={groups} first={3}>
        {({ id, title, tests: own }) => (
          <div class="with-cause">
            <a class="code message" href={pageLink('/causes', { suite, cluster: id })}>
              {title}
            </a>
            {listOf(own)}
          </div>
        )}
      </Some>
      {rest.size > 0 && listOf([...rest])}
    </>
  );
}
