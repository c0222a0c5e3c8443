import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { jobStateOf } from '@libs/analysis/runs/job-state';
import { requestTo } from '@libs/api/requests';
import type { ListedRun } from '@libs/api/runs';
import { isTopicBranch } from '@libs/domain/commits/branches';
import { counted } from '@libs/support/wording';
import { totalsOf, totalsText } from '../data/marks';
import { useScope } from '../data/scope';
import { useApi } from '../data/use-load';
import { standingsText } from '../failures/failure-causes';
import { FailureList } from '../failures/failure-list';
import { JOB_WORDS, toneOf } from '../failures/job-states';
import { VerdictNotes } from '../failures/verdict-notes';
import { Loaded } from '../parts/states';
import { configurationOf } from './run-choice';
import { useQueryOfRun } from './use-run-query';

interface RunVerdictProps {
  suite: string;
  run: ListedRun;
  mayTriage: boolean;
  /** What goes between the headline and the failures. */
  children: VNode;
}

/** How the run stands, and its failures by cause. */
export function RunVerdict({ suite, run, mayTriage, children }: RunVerdictProps): VNode {
  const { branch, defaultBranch } = useScope();
  const loading = useApi(requestTo('GET /api/investigate/:suite', { path: { suite }, query: useQueryOfRun(run) }));
  const judged = loading.data?.[0];
  const failures = useMemo(() => {
    const place = { suite, ranOn: configurationOf(run), uuid: run.uuid, target: judged?.target };
    return (judged?.failures ?? []).map((failure) => ({ ...failure, ...place }));
  }, [judged]);
  const totals = totalsOf([run]);
  const isChange = isTopicBranch(branch, defaultBranch);
  const state = jobStateOf({
    failures,
    unjudged: totals.failing - failures.length,
    tests: totals.tests,
    wentWrong: Boolean(run.stats.report_doubts || judged?.cut_short),
    isJudgedByItself: judged?.target === branch && isChange,
  });
  const text =
    failures.length > 0
      ? `${counted(totals.tests, 'test')} ran, and ${totals.failing.toLocaleString('en')} had a failure: ${standingsText(failures)}`
      : totalsText(totals);
  return (
    <>
      <Loaded of={loading}>
        {() => (
          <p class={`headline ${run.superseded ? 'grey' : toneOf(state, isChange)}`}>
            <strong>{run.superseded ? 'Replaced by a re-run' : JOB_WORDS[state].title}.</strong> {text}.
          </p>
        )}
      </Loaded>
      {children}
      {judged && failures.length > 0 && (
        <section>
          <h2>Failures by cause</h2>
          <VerdictNotes of={[judged]} />
          <FailureList failures={failures} mayTriage={mayTriage} onChange={loading.reload} />
        </section>
      )}
    </>
  );
}
