import type { VNode } from 'preact';
import type { Investigation } from '@libs/api/verdicts';
import { useLinks } from '../data/links';
import { totalsOf } from '../data/marks';
import { Some } from '../parts/lists';
import { Ago, Mark } from '../parts/result-labels';

/** A link to each run's page, the latest first. */
export function RunChips({
  suite,
  configuration,
  runs,
}: { suite: string } & Pick<Investigation, 'configuration' | 'runs'>): VNode {
  const { oneRunLink } = useLinks();
  return (
    <Some of={runs.toReversed()} first={3} class="chips">
      {(run) => (
        <a class="chip" href={oneRunLink(suite, configuration, run)}>
          <Mark name={totalsOf([run]).mark} /> <Ago seconds={run.start_time} />
        </a>
      )}
    </Some>
  );
}
