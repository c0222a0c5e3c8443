import type { VNode } from 'preact';
import type { ListedRun } from '@libs/api/runs';
import { configurationText } from '@libs/domain/configurations/configuration';
import { useLinks } from '../data/links';
import { totalsOf, totalsText } from '../data/marks';
import { DataTable } from '../parts/lists';
import { Ago, Mark } from '../parts/result-labels';
import { configurationOf, needsAttention } from './run-choice';

/** The commit's other shards, re-runs and configurations, those that need a look first. */
export function SiblingRuns({ suite, runs }: { suite: string; runs: readonly ListedRun[] }): VNode | null {
  const { oneRunLink } = useLinks();
  if (runs.length === 0) return null;
  const sorted = runs.toSorted((a, b) => Number(needsAttention(b)) - Number(needsAttention(a)));
  return (
    <section id="other-runs">
      <h2>Other runs of this commit</h2>
      <DataTable label="Other runs of this commit" headings={['Run', 'Outcome', 'Started']} of={sorted} first={10}>
        {(run) => {
          const [totals, configuration] = [totalsOf([run]), configurationOf(run)];
          return (
            <>
              <th scope="row">
                <a href={oneRunLink(suite, configuration, run)}>{configurationText(configuration)}</a>{' '}
                <span class="quiet test">{run.job}</span>
              </th>
              <td>
                <Mark name={totals.mark} /> {totalsText(totals)}
                {run.superseded && <span class="quiet">; replaced by a re-run</span>}
              </td>
              <td>
                <Ago seconds={run.start_time} />
              </td>
            </>
          );
        }}
      </DataTable>
    </section>
  );
}
