import type { VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import type { Classifier } from '@libs/domain/classification/classifier';
import type { Configuration } from '@libs/domain/configurations/configuration';
import { unescapeName } from '@libs/domain/results/name-escapes';
import type { TestLog } from '@libs/read-models/logs/find-logs.query';
import type { TestResult } from '@libs/read-models/results/find-test-results.query';
import type { RunGroup } from '@libs/read-models/runs/read-histories';
import type { Regression } from '@libs/read-models/trends/find-regressions.query';
import {
  COMMIT_KEYS,
  href,
  isOn,
  picked,
  type QueryValues,
  RUN_KEYS,
  TIME_KEYS,
  useQuery,
  withQuery,
} from '../data/address';
import { segment } from '../data/api';
import { runQuery } from '../data/links';
import { markOfResult, useClassifier, worstMark } from '../data/marks';
import { useCatalogue } from '../data/use-catalogue';
import { useApi } from '../data/use-load';
import { millisecondsText } from '../parts/bits';
import { Filters, UNLISTED_COMMIT_KEYS } from '../parts/filters';
import { Page } from '../parts/page';
import { RegressionList } from '../parts/regression-card';
import { Empty, Loaded } from '../parts/states';
import { gridOf } from '../timeline/grid';
import { Timeline, TimelineControls } from '../timeline/timeline';

const DEFAULT_LIMIT = 5000;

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
        <TimelineControls limit={DEFAULT_LIMIT} hidesExpected={false} />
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

function TestTimeline({
  suite,
  test,
  place,
  classifier,
}: {
  suite: string;
  test: string;
  place: QueryValues;
  classifier?: Classifier;
}): VNode {
  const query = useQuery();
  const hidesExpected = isOn(query, 'unexpected');
  const path = `${segment(suite)}/${segment(test)}`;
  const loading = useApi<RunGroup<TestResult>[]>(
    href(`/api/results/${path}`, { limit: DEFAULT_LIMIT, ...place, ...picked(query, RUN_KEYS) }),
  );
  const grid = useMemo(
    () =>
      loading.data &&
      classifier &&
      gridOf(loading.data, (runs) => ({
        mark: worstMark(runs.map((run) => markOfResult(run, classifier, hidesExpected))),
        milliseconds: runs.findLast(({ time }) => typeof time === 'number')?.time,
      })),
    [loading.data, classifier, hidesExpected],
  );
  // Only once the timeline is up, since this takes the server longer.
  const regressions = useApi<Regression[]>(
    grid &&
      href(`/api/regressions/${segment(suite)}`, {
        ...place,
        ...picked(query, COMMIT_KEYS),
        test: [...new Set([test, unescapeName(test)])],
      }),
  );
  const details = (run: TestResult, configuration: Configuration): VNode => (
    <>
      {typeof run.message === 'string' && <pre>{run.message}</pre>}
      {run.has_log === true && (
        <TestLogView
          path={href(`/api/logs/${path}`, {
            ...runQuery(suite, configuration, run.uuid),
            suite: undefined,
            limit: 100,
          })}
          startTime={run.start_time}
        />
      )}
    </>
  );
  return (
    <Loaded of={{ ...loading, data: grid }}>
      {(loaded) =>
        loaded.rows.length === 0 ? (
          <Empty title="No run has this test">
            Widen the filters, or <a href={href('/search', { q: test.split('/').at(-1) })}>search for its name</a>.
          </Empty>
        ) : (
          <>
            <Timeline
              suite={suite}
              test={test}
              grid={loaded}
              hidesExpected={hidesExpected}
              marks={['pass', 'retried', 'expected', 'failure', 'timeout', 'crash']}
              outcomeOf={resultText}
              details={details}
            />
            <RegressionList suite={suite} regressions={regressions.data ?? []} first={3} />
          </>
        )
      }
    </Loaded>
  );
}

function resultText({ actual, expected, time, flakiness_num_tries: tries }: TestResult): string {
  const remarks = [
    expected !== 'PASS' && `expected ${expected}`,
    typeof tries === 'number' && tries > 1 && `${tries} tries`,
    typeof time === 'number' && millisecondsText(time),
  ];
  return [actual, ...remarks].filter(Boolean).join(', ');
}

function TestLogView({ path, startTime }: { path: string; startTime: number }): VNode {
  const [isOpen, setOpen] = useState(false);
  const logs = useApi<RunGroup<TestLog>[]>(isOpen ? path : undefined);
  return (
    <details onToggle={(event) => setOpen(event.currentTarget.open)}>
      <summary>Log</summary>
      {isOpen && (
        <Loaded of={logs}>
          {(groups) => (
            <pre>
              {groups.flatMap(({ results }) => results).find(({ start_time }) => start_time === startTime)?.log}
            </pre>
          )}
        </Loaded>
      )}
    </details>
  );
}
