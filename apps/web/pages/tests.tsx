import type { VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import type { HistoryRow } from '@libs/api/builds';
import { href, requestTo } from '@libs/api/requests';
import type { Classifier } from '@libs/domain/classification/classifier';
import type { Configuration } from '@libs/domain/configurations/configuration';
import { unescapeName } from '@libs/domain/results/name-escapes';
import { sortedDistinct } from '@libs/support/text-order';
import { COMMIT_KEYS, isOn, picked, type Place, RUN_KEYS, TIME_KEYS, useQuery, withQuery } from '../data/address';
import { useLinks, useRunQuery } from '../data/links';
import { markOfResults, useClassifier } from '../data/marks';
import { useScope } from '../data/scope';
import { useCatalogue } from '../data/use-catalogue';
import { useApi } from '../data/use-load';
import { Filters, UNLISTED_COMMIT_KEYS } from '../parts/filters';
import { IncidentList } from '../parts/incident-list';
import { Page } from '../parts/page';
import { millisecondsText } from '../parts/result-labels';
import { Empty, Loaded } from '../parts/states';
import { gridOf } from '../timeline/grid';
import { RunList } from '../timeline/run-list';
import { Timeline, TimelineControls } from '../timeline/timeline';

export const DEFAULT_LIMIT = 5000;

/** The address pairs each `suite` with a `test`. */
export function TestsPage(): VNode {
  const query = useQuery();
  const catalogue = useCatalogue();
  const classifier = useClassifier();
  const [suites, tests] = [query.getAll('suite'), query.getAll('test').map(unescapeName)];
  const without = (gone: number): string =>
    withQuery({
      suite: suites.filter((_, at) => at !== gone),
      test: query.getAll('test').filter((_, at) => at !== gone),
    });
  return (
    <Page title="Test history">
      <Filters catalogue={catalogue.data} unlisted={[...UNLISTED_COMMIT_KEYS, ...TIME_KEYS]}>
        <TimelineControls limit={DEFAULT_LIMIT} counts="Runs" hidesExpected={false} />
      </Filters>
      <Loaded of={catalogue}>
        {({ place }) =>
          tests.map((test, at) => (
            <section key={`${suites[at]} ${test}`}>
              <header class="row">
                <h2 class="test">{test}</h2>
                <span class="quiet">in {suites[at]}</span>
                {tests.length > 1 && (
                  <a href={without(at)} aria-label={`Remove ${test}`}>
                    Remove
                  </a>
                )}
              </header>
              <TestTimeline
                suite={suites[at] ?? ''}
                test={query.getAll('test')[at]!}
                place={place}
                classifier={classifier}
              />
            </section>
          ))
        }
      </Loaded>
      <p>
        <a href={withQuery({}).replace(/^[^?]*/, '/search') + '&q='}>Add another test to this page</a>
      </p>
    </Page>
  );
}

export function TestTimeline({
  suite,
  test,
  place,
  classifier,
}: {
  suite: string;
  test: string;
  place: Place;
  classifier?: Classifier;
}): VNode {
  const query = useQuery();
  const hidesExpected = isOn(query, 'unexpected');
  const loading = useApi(
    requestTo('GET /api/history/:suite/:test', {
      path: { suite, test },
      query: {
        limit: DEFAULT_LIMIT,
        ...picked(query, RUN_KEYS),
        ...place,
      },
    }),
  );
  const grid = useMemo(
    () =>
      loading.data &&
      classifier &&
      gridOf(loading.data, (runs) => ({
        mark: markOfResults(runs, classifier, hidesExpected),
        milliseconds: runs.map(({ time }) => time).findLast((time) => typeof time === 'number'),
      })),
    [loading.data, classifier, hidesExpected],
  );
  // Only once the timeline is up, since this takes the server longer.
  const regressions = useApi(
    grid &&
      requestTo('GET /api/regressions/:suite', {
        path: { suite },
        query: {
          ...place,
          ...picked(query, COMMIT_KEYS),
          test: [...new Set([test, unescapeName(test)])],
        },
      }),
  );
  const formerNames = useMemo(
    () =>
      sortedDistinct((loading.data ?? []).flatMap(({ results }) => results.flatMap((row) => row.former_name ?? []))),
    [loading.data],
  );
  const details = (runs: HistoryRow[], configuration: Configuration): VNode => (
    <RunList
      suite={suite}
      configuration={configuration}
      runs={runs}
      outcomeOf={resultText}
      details={(run) => (
        <>
          {typeof run.message === 'string' && <pre>{run.message}</pre>}
          {run.has_log === true && (
            <TestLogView suite={suite} test={run.former_name ?? test} configuration={configuration} run={run} />
          )}
        </>
      )}
    />
  );
  return (
    <Loaded of={{ ...loading, data: grid }}>
      {(loaded) =>
        loaded.rows.length === 0 ? (
          <NoSuchTest suite={suite} test={test} />
        ) : (
          <>
            {formerNames.map((name) => (
              <p class="quiet">
                It was formerly called <span class="test">{name}</span>.
              </p>
            ))}
            <Timeline
              suite={suite}
              test={test}
              grid={loaded}
              hidesExpected={hidesExpected}
              marks={['pass', 'retried', 'expected', 'failure', 'timeout', 'crash', 'skipped']}
              outcomeOf={resultText}
              details={details}
            />
            <IncidentList suite={suite} regressions={regressions.data} first={3} />
          </>
        )
      }
    </Loaded>
  );
}

function NoSuchTest({ suite, test }: { suite: string; test: string }): VNode {
  const { pageLink } = useLinks();
  const { projects, project } = useScope();
  const others = projects.filter((other) => other !== project && other.suites.includes(suite));
  return (
    <Empty title="No run has this test">
      Widen the filters, or <a href={pageLink('/search', { q: test.split('/').at(-1) })}>search for its name</a>.
      {others.map(({ name }) => (
        <>
          {' '}
          <a href={href('/', { project: name, suite, test })}>Look in {name}</a>.
        </>
      ))}
    </Empty>
  );
}

function resultText({
  actual,
  expected,
  time,
  flakiness_num_tries: tries,
  superseded,
  former_name,
}: HistoryRow): string {
  const remarks = [
    expected !== 'PASS' && `expected ${expected}`,
    typeof tries === 'number' && tries > 1 && `${tries} tries`,
    typeof time === 'number' && millisecondsText(time),
    superseded && 'replaced by a re-run',
    former_name && `as ${former_name}`,
  ];
  return [actual === 'SKIP' ? 'Skipped' : actual, ...remarks].filter(Boolean).join(', ');
}

function TestLogView({
  suite,
  test,
  configuration,
  run,
}: {
  suite: string;
  test: string;
  configuration: Configuration;
  run: HistoryRow;
}): VNode {
  const request = requestTo('GET /api/logs/:suite/:test', {
    path: { suite, test },
    query: {
      ...useRunQuery(configuration, run.uuid),
      limit: 100,
    },
  });
  const [isOpen, setOpen] = useState(false);
  const logs = useApi(isOpen ? request : undefined);
  return (
    <details onToggle={(event) => setOpen(event.currentTarget.open)}>
      <summary>Log</summary>
      {isOpen && (
        <Loaded of={logs}>
          {(groups) => (
            <pre>
              {groups.flatMap(({ results }) => results).find(({ start_time }) => start_time === run.start_time)?.log}
            </pre>
          )}
        </Loaded>
      )}
    </details>
  );
}
