import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import type { Durations } from '@libs/api/measurements';
import { requestTo } from '@libs/api/requests';
import type { SuiteResult } from '@libs/api/results';
import type { BuildSummary, RunGroup } from '@libs/api/shared/shapes';
import { type Configuration, configurationText } from '@libs/domain/configurations/configuration';
import { numberOr } from '@libs/support/json/values';
import { counted } from '@libs/support/wording';
import { COMMIT_KEYS, isOn, picked, type Place, RUN_KEYS, TIME_KEYS, useQuery } from '../data/address';
import { useRunQuery } from '../data/links';
import { type Counted, totalsOf, totalsText } from '../data/marks';
import { useApi } from '../data/use-load';
import { UNLISTED_COMMIT_KEYS } from '../parts/filters';
import { SuitesPage } from '../parts/page';
import { millisecondsText } from '../parts/result-labels';
import { Loaded, NoRuns } from '../parts/states';
import { gridOf } from '../timeline/grid';
import { RunList } from '../timeline/run-list';
import { Timeline, TimelineControls } from '../timeline/timeline';

const DEFAULT_LIMIT = 1000;

/** What a dot is made of: the commit's build, or its runs where the server counts only a part of the suite. */
type Entry = BuildSummary | SuiteResult;

const isOfPart = (query: URLSearchParams): boolean => query.getAll('sub_suite').some(Boolean);

export function SuitesTimelinePage(): VNode {
  const counts = isOfPart(useQuery()) ? 'Runs' : 'Commits';
  return (
    <SuitesPage
      isAboutTests
      unlisted={[...UNLISTED_COMMIT_KEYS, ...TIME_KEYS, 'sub_suite']}
      title="Suites"
      lead="Each dot is a commit that a job has tested. Its number is how many tests failed."
      controls={<TimelineControls limit={DEFAULT_LIMIT} counts={counts} hidesExpected />}
    >
      {(suite, place) => <SuiteTimeline suite={suite} place={place} />}
    </SuitesPage>
  );
}

function SuiteTimeline({ suite, place }: { suite: string; place: Place }): VNode {
  const query = useQuery();
  const hidesExpected = isOn(query, 'unexpected', true);
  const filters = { limit: DEFAULT_LIMIT, ...picked(query, RUN_KEYS), ...place };
  const loading = useApi<RunGroup<Entry>[]>(
    isOfPart(query)
      ? requestTo('GET /api/results/:suite', {
          path: { suite },
          query: { ...filters, ...picked(query, ['sub_suite']) },
        })
      : requestTo('GET /api/builds/:suite', { path: { suite }, query: filters }),
  );
  const plotsSums = isOn(query, 'durations') && !isOfPart(query) && loading.data?.some(lacksDurations);
  const sums = useApi(
    plotsSums
      ? requestTo('GET /api/durations/:suite', {
          path: { suite },
          query: { ...picked(query, COMMIT_KEYS), ...place, limit: 1 },
        })
      : undefined,
  );
  const grid = useMemo(
    () =>
      loading.data &&
      gridOf(loading.data, (runs, configuration) => {
        const { mark, failing } = totalsOf(runs, hidesExpected);
        return {
          mark,
          text: failing > 999 ? `${Math.floor(failing / 1000)}k` : failing > 0 ? String(failing) : undefined,
          milliseconds: durationOf(runs.at(-1)!) ?? summedTimeOf(sums.data, configuration, runs[0]!.uuid),
          count: 'runs' in runs[0]! ? runs[0].runs : undefined,
        };
      }),
    [loading.data, sums.data, hidesExpected],
  );
  const outcomeOf = (entry: Entry): string => {
    const totals = totalsText(totalsOf([entry], hidesExpected));
    if ('runs' in entry && entry.runs > 1) return `${totals}, after ${counted(entry.runs, 'run')}`;
    const time = durationOf(entry);
    return totals + (time === undefined ? '' : `, in ${millisecondsText(time)}`);
  };
  const details = ([first]: Entry[], configuration: Configuration): VNode => (
    <>
      {'runs' in first! && first.runs > 1 && (
        <p>
          <strong>{outcomeOf(first)}:</strong>
        </p>
      )}
      <RunsOfCommit suite={suite} configuration={configuration} uuid={first!.uuid} outcomeOf={outcomeOf} />
    </>
  );
  return (
    <Loaded of={plotsSums && !sums.data ? { ...sums, data: undefined } : { ...loading, data: grid }}>
      {(loaded) =>
        loaded.rows.length === 0 ? (
          <NoRuns />
        ) : (
          <Timeline
            suite={suite}
            grid={loaded}
            hidesExpected={hidesExpected}
            marks={['pass', 'failure', 'timeout', 'crash', 'unrun', 'doubtful', 'awaited']}
            outcomeOf={outcomeOf}
            details={details}
          />
        )
      }
    </Loaded>
  );
}

/** Loaded only once a dot is picked, since a commit may have any number of runs. */
function RunsOfCommit({
  uuid,
  ...list
}: {
  suite: string;
  configuration: Configuration;
  uuid: number;
  outcomeOf: (run: SuiteResult) => string;
}): VNode {
  const loading = useApi(
    requestTo('GET /api/results/:suite', {
      path: { suite: list.suite },
      query: {
        ...useRunQuery(list.configuration, uuid),
        ...picked(useQuery(), [...TIME_KEYS, 'sdk', 'sub_suite']),
      },
    }),
  );
  const runsIn = (groups: RunGroup<SuiteResult>[]): SuiteResult[] =>
    groups
      .flatMap(({ configuration: { sdk }, results }) => results.map((run) => ({ ...run, sdk })))
      .sort((a, b) => a.start_time - b.start_time);
  return <Loaded of={loading}>{(groups) => <RunList {...list} runs={runsIn(groups)} />}</Loaded>;
}

function durationOf({ stats }: Counted): number | undefined {
  const seconds = numberOr(stats.end_time, NaN) - numberOr(stats.start_time, NaN);
  return seconds >= 0 ? seconds * 1000 : undefined;
}

/** Few reports say when their run began and ended, but most have each test's time. */
const lacksDurations = ({ results }: RunGroup<Entry>): boolean => durationOf(results.at(-1)!) === undefined;

function summedTimeOf(
  all: readonly Durations[] | undefined,
  configuration: Configuration,
  uuid: number,
): number | undefined {
  const own = all?.find((one) => configurationText(one.configuration) === configurationText(configuration));
  return own?.totals.find((total) => total.uuid === uuid)?.value;
}
