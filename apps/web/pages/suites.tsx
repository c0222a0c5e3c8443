import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { numberOr } from '@libs/domain/json/values';
import type { RunGroup } from '@libs/read-models/runs/read-histories';
import type { SuiteResult } from '@libs/read-models/summaries/summaries.projection';
import { href, isOn, picked, type QueryValues, RUN_KEYS, TIME_KEYS, useQuery } from '../data/address';
import { segment } from '../data/api';
import { totalsOf, totalsText } from '../data/marks';
import { useApi } from '../data/use-load';
import { millisecondsText } from '../parts/bits';
import { UNLISTED_COMMIT_KEYS } from '../parts/filters';
import { SuitesPage } from '../parts/page';
import { Loaded, NoRuns } from '../parts/states';
import { gridOf } from '../timeline/grid';
import { Timeline, TimelineControls } from '../timeline/timeline';

const DEFAULT_LIMIT = 1000;

export function SuitesTimelinePage(): VNode {
  return (
    <SuitesPage
      unlisted={[...UNLISTED_COMMIT_KEYS, ...TIME_KEYS, 'sub_suite']}
      title="Suites"
      lead="Each dot is a commit that a bot has tested. Its number is how many tests failed."
      controls={<TimelineControls limit={DEFAULT_LIMIT} hidesExpected />}
    >
      {(suite, place) => <SuiteTimeline suite={suite} place={place} />}
    </SuitesPage>
  );
}

function SuiteTimeline({ suite, place }: { suite: string; place: QueryValues }): VNode {
  const query = useQuery();
  const hidesExpected = isOn(query, 'unexpected', true);
  const loading = useApi<RunGroup<SuiteResult>[]>(
    href(`/api/results/${segment(suite)}`, {
      limit: DEFAULT_LIMIT,
      ...place,
      ...picked(query, [...RUN_KEYS, 'sub_suite']),
    }),
  );
  const grid = useMemo(
    () =>
      loading.data &&
      gridOf(loading.data, (runs) => {
        const { mark, failing } = totalsOf(runs, hidesExpected);
        return {
          mark,
          text: failing > 999 ? `${Math.floor(failing / 1000)}k` : failing > 0 ? String(failing) : undefined,
          milliseconds: durationOf(runs.at(-1)!),
        };
      }),
    [loading.data, hidesExpected],
  );
  const outcomeOf = (run: SuiteResult): string => {
    const time = durationOf(run);
    return totalsText(totalsOf([run], hidesExpected)) + (time === undefined ? '' : `, in ${millisecondsText(time)}`);
  };
  return (
    <Loaded of={{ ...loading, data: grid }}>
      {(loaded) =>
        loaded.rows.length === 0 ? (
          <NoRuns />
        ) : (
          <Timeline
            suite={suite}
            grid={loaded}
            hidesExpected={hidesExpected}
            marks={['pass', 'failure', 'timeout', 'crash', 'unrun']}
            outcomeOf={outcomeOf}
          />
        )
      }
    </Loaded>
  );
}

function durationOf({ stats }: SuiteResult): number | undefined {
  const seconds = numberOr(stats.end_time, NaN) - numberOr(stats.start_time, NaN);
  return seconds >= 0 ? seconds * 1000 : undefined;
}
