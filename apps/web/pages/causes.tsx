import type { VNode } from 'preact';
import type { Sighting, Spread } from '@libs/api/clusters';
import { requestTo } from '@libs/api/requests';
import { counted } from '@libs/support/wording';
import { COMMIT_KEYS, isOn, picked, type Place, TIME_KEYS, useQuery } from '../data/address';
import { useLinks } from '../data/links';
import { useApi } from '../data/use-load';
import { Tick, Type } from '../parts/controls';
import { RangeInputs, UNLISTED_COMMIT_KEYS } from '../parts/filters';
import { Configurations, DataTable, Some } from '../parts/lists';
import { SuitesPage } from '../parts/page';
import { Day, Message } from '../parts/result-labels';
import { Empty, Loaded } from '../parts/states';

const RANGE_KEYS = [...COMMIT_KEYS, ...TIME_KEYS] as const;
const SPREAD_HEADINGS = ['Failures', 'First seen', 'Last seen'];
const MOST_MATCHES = 500;

interface SuiteProps {
  suite: string;
  place: Place;
}

/** The words are `message` in the address, since `q` is the header's search for tests. */
export function CausesPage(): VNode {
  const words = useQuery().get('message')?.trim();
  return (
    <SuitesPage
      isAboutTests
      unlisted={[...UNLISTED_COMMIT_KEYS, ...TIME_KEYS, 'cluster', 'limit']}
      title="Causes"
      lead={
        words
          ? 'The tests that ever failed with all of these words in their message or log, the latest first.'
          : 'The failures of the latest runs, grouped by their message and stack, the commonest first.'
      }
      search={<Type name="message" label="Search by message" placeholder="connection refused" clears={['cluster']} />}
      controls={
        <>
          <RangeInputs />
          {!words && <Tick name="unexpected" label="Hide expected failures" byDefault />}
        </>
      }
    >
      {(suite, place) =>
        words ? <Matches suite={suite} place={place} words={words} /> : <Causes suite={suite} place={place} />
      }
    </SuitesPage>
  );
}

function Causes({ suite, place }: SuiteProps): VNode {
  const query = useQuery();
  const { pageLink, testLink } = useLinks();
  const loading = useApi(
    requestTo('GET /api/clusters/:suite', {
      path: { suite },
      query: {
        ...place,
        ...picked(query, [...RANGE_KEYS, 'cluster', 'limit']),
        unexpected: isOn(query, 'unexpected', true),
      },
    }),
  );
  return (
    <Loaded of={loading}>
      {(all) => {
        if (all.length === 0)
          return query.has('cluster') ? (
            <Empty title="No failure of these runs has this cause">It may be older, or on another branch.</Empty>
          ) : (
            <Empty title="No failure in these runs">A range of commits shows older ones.</Empty>
          );
        const known = all.filter(({ no_message }) => !no_message);
        const unknown = new Set(all.flatMap(({ no_message, tests }) => (no_message ? tests : []))).size;
        return (
          <>
            {known.length > 0 && (
              <DataTable
                label={`Causes in ${suite}`}
                headings={['Cause', ...SPREAD_HEADINGS]}
                of={known}
                keyOf={({ id }) => id}
                first={30}
              >
                {(cluster) => (
                  <>
                    <th scope="row" class="wide">
                      <details open={query.has('cluster')}>
                        <summary>
                          <strong class="code message">{cluster.title}</strong>{' '}
                          <span class="quiet nowrap">in {counted(cluster.tests.length, 'test')}</span>
                        </summary>
                        <pre>{cluster.example.message}</pre>
                        <Some of={cluster.tests} first={8}>
                          {(test) => (
                            <a class="test" href={testLink(suite, test)}>
                              {test}
                            </a>
                          )}
                        </Some>
                      </details>
                      <Configurations of={cluster.configurations} />
                    </th>
                    <SpreadCells suite={suite} of={cluster} />
                  </>
                )}
              </DataTable>
            )}
            {unknown > 0 && (
              <Empty title={`${counted(unknown, 'test')} failed with no message`}>
                So their causes are not known. <a href={pageLink('/investigate', { suite })}>Investigate</a> lists the
                latest.
              </Empty>
            )}
          </>
        );
      }}
    </Loaded>
  );
}

function Matches({ suite, place, words }: SuiteProps & { words: string }): VNode {
  const { testLink } = useLinks();
  const loading = useApi(
    requestTo('GET /api/messages/:suite', {
      path: { suite },
      query: { ...place, ...picked(useQuery(), RANGE_KEYS), q: words, limit: MOST_MATCHES },
    }),
  );
  return (
    <Loaded of={loading}>
      {(matches) =>
        matches.length === 0 ? (
          <Empty title="No failure has all of these words">Try fewer, or another branch.</Empty>
        ) : (
          <>
            <p class="quiet" role="status">
              {matches.length === MOST_MATCHES && 'The latest '}
              {counted(matches.length, 'test')}
            </p>
            <DataTable label={`Matches in ${suite}`} headings={['Test', ...SPREAD_HEADINGS]} of={matches} first={30}>
              {(match) => (
                <>
                  <th scope="row" class="wide">
                    <a class="test" href={testLink(suite, match.test)}>
                      {match.test}
                    </a>
                    <Message text={match.message} />
                    <Configurations of={match.configurations} />
                  </th>
                  <SpreadCells suite={suite} of={match} />
                </>
              )}
            </DataTable>
          </>
        )
      }
    </Loaded>
  );
}

function SpreadCells({ suite, of: { failures, first, last } }: { suite: string; of: Spread }): VNode {
  const { oneRunLink } = useLinks();
  const cellOf = ({ commit, configuration, uuid, start_time }: Sighting): VNode => (
    <td class="nowrap">
      <a class="code" href={oneRunLink(suite, configuration, { uuid, start_time })}>
        {commit}
      </a>
      <div class="quiet">
        <Day seconds={start_time} />
      </div>
    </td>
  );
  return (
    <>
      <td class="number">{failures.toLocaleString('en')}</td>
      {cellOf(first)}
      {cellOf(last)}
    </>
  );
}
