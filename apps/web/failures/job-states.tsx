import type { VNode } from 'preact';
import type { JobState } from '@libs/analysis/runs/job-state';

export const JOB_WORDS: Record<JobState, { tone: string; title: string }> = {
  failed: { tone: 'red', title: 'New failures' },
  unsure: { tone: 'amber', title: 'Cannot tell' },
  incomplete: { tone: 'amber', title: 'Not all reported' },
  excused: { tone: 'green', title: 'No new failures' },
  passed: { tone: 'green', title: 'Passed' },
  'no-tests': { tone: 'grey', title: 'No tests' },
};

/** Old failures do not hold a change back, but on the branch that it lands on they are still somebody's to fix. */
export const toneOf = (state: JobState, isChange: boolean): string =>
  state === 'excused' && !isChange ? 'amber' : JOB_WORDS[state].tone;

export function StateBadge({ state }: { state: JobState }): VNode {
  return <span class={`badge ${JOB_WORDS[state].tone}`}>{JOB_WORDS[state].title}</span>;
}
