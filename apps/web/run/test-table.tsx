import type { VNode } from 'preact';
import type { TestFilter } from '@libs/analysis/runs/test-list';
import { requestTo } from '@libs/api/requests';
import type { ListedRun, RunTest, RunTests } from '@libs/api/runs';
import { counted, firstLine } from '@libs/support/wording';
import { go, picked, useQuery, withQuery } from '../data/address';
import { useLinks } from '../data/links';
import { type MarkName, MARKS } from '../data/marks';
import { useApi } from '../data/use-load';
import { Stack } from '../failures/stack';
import { DataTable } from '../parts/lists';
import { Mark, Message, millisecondsText } from '../parts/result-labels';
import { Empty, Loaded } from '../parts/states';
import { configurationOf } from './run-choice';
import { useQueryOfRun } from './use-run-query';

const PER_PAGE = 50;
const FILTERS: [TestFilter, string][] = [
  ['failed', 'Failed'],
  ['retried', 'Retried'],
  ['expected', 'Failed as expected'],
  ['skipped', 'Skipped'],
  ['slow', 'Slowest'],
];

/** Every test of a run, a page at a time. */
export function TestTable({ suite, run }: { suite: string; run: ListedRun }): VNode {
  const query = { ...useQueryOfRun(run), ...picked(useQuery(), ['only', 'q', 'page']), limit: PER_PAGE };
  const loading = useApi(requestTo('GET /api/run-tests/:suite', { path: { suite }, query }), {
    keepsOld: true,
  });
  const unlisted = run.stats.tests_passed_unlisted;
  return (
    <section>
      <h2>Tests</h2>
      {typeof unlisted === 'number' && unlisted > 0 && (
        <p class="quiet">The report gave {counted(unlisted, 'passing test')} only as a number, with no names.</p>
      )}
      <Loaded of={loading}>
        {(found) => (
          <>
            <TestFilters counts={found.counts} />
            {found.tests.length === 0 ? (
              <Empty title="No test matches">
                <a href={withQuery({ only: undefined, q: undefined, page: undefined })}>Show all of this run's</a>.
              </Empty>
            ) : (
              <DataTable label="Tests of this run" headings={['Result', 'Test', 'Duration']} of={found.tests}>
                {(test) => <TestRow suite={suite} run={run} test={test} />}
              </DataTable>
            )}
            {found.tests.length > 0 && <Pages matching={found.matching} />}
          </>
        )}
      </Loaded>
    </section>
  );
}

function TestFilters({ counts }: { counts: RunTests['counts'] }): VNode {
  const query = useQuery();
  const { slow, ...ofStates } = counts;
  const link = (only: TestFilter | undefined, title: string, count?: number): VNode => (
    <a
      class="button"
      href={withQuery({ only, page: undefined })}
      aria-current={query.get('only') === (only ?? null) ? 'true' : undefined}
    >
      {title} <span class="quiet">{count?.toLocaleString('en')}</span>
    </a>
  );
  const narrow = (text: string): void => go(withQuery({ q: text || undefined, page: undefined }), { replace: true });
  return (
    <div class="test-filters" role="group" aria-label="Which tests">
      {link(
        undefined,
        'All',
        Object.values(ofStates).reduce((sum, count) => sum + count),
      )}
      {FILTERS.filter(([only]) => counts[only] > 0 || !['expected', 'slow'].includes(only)).map(([only, title]) =>
        link(only, title, only === 'slow' ? undefined : counts[only]),
      )}
      <input
        aria-label="Filter by name"
        placeholder="Filter by name"
        value={query.get('q') ?? ''}
        onInput={(event) => narrow(event.currentTarget.value)}
      />
    </div>
  );
}

function markOf({ state, actual }: RunTest): MarkName {
  if (state !== 'failed') return state === 'passed' ? 'pass' : state;
  return actual.includes('CRASH') ? 'crash' : actual.includes('TIMEOUT') ? 'timeout' : 'failure';
}

function TestRow({ suite, run, test: result }: { suite: string; run: ListedRun; test: RunTest }): VNode {
  const { test, time, tries = 1, message } = result;
  const mark = markOf(result);
  return (
    <>
      <td class="nowrap result">
        <Mark name={mark} /> {MARKS[mark].title}
        {tries > 1 && <span class="quiet">, {tries} tries</span>}
      </td>
      <th scope="row">
        <a class="test" href={useLinks().testLink(suite, test)}>
          {test}
        </a>{' '}
        {result.quarantined && <span class="badge grey">In quarantine</span>}
        <Message text={firstLine(message)} />
        <Stack
          key={test}
          suite={suite}
          test={test}
          configuration={configurationOf(run)}
          result={{ ...run, ...result }}
        />
      </th>
      {time === undefined ? (
        <td class="quiet nothing duration">–</td>
      ) : (
        <td class="nowrap duration">{millisecondsText(time)}</td>
      )}
    </>
  );
}

function Pages({ matching }: { matching: number }): VNode {
  const page = Number(useQuery().get('page') ?? 1);
  const [first, last] = [(page - 1) * PER_PAGE + 1, Math.min(page * PER_PAGE, matching)];
  return (
    <p class="row">
      <span class="quiet" role="status">
        {first.toLocaleString('en')} to {last.toLocaleString('en')} of {counted(matching, 'test')}
      </span>
      {page > 1 && <a href={withQuery({ page: page - 1 })}>Previous</a>}
      {last < matching && <a href={withQuery({ page: page + 1 })}>Next</a>}
    </p>
  );
}
