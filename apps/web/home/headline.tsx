import type { VNode } from 'preact';
import { counted } from '@libs/support/wording';
import { staleness } from '../data/live';
import { isRed } from '../data/marks';
import { useStore } from '../data/store';
import { Ago } from '../parts/result-labels';
import { deciding, type Standing } from './standing';

export function Headline({ standings }: { standings: readonly Standing[] }): VNode {
  const [tone, text] = answerOf(deciding(standings), useStore(staleness) !== undefined);
  return (
    <div class={`headline ${tone}`}>
      <strong role="status">{text}</strong>{' '}
      <span class="nowrap">
        Newest run: <Ago seconds={Math.max(...standings.map(({ lastRun }) => lastRun))} />
      </span>
    </div>
  );
}

function answerOf(standings: readonly Standing[], isStale: boolean): [tone: string, text: string] {
  const red = standings.filter(({ totals: { mark } }) => isRed(mark)).length;
  const empty = standings.filter(({ totals: { mark } }) => mark === 'unrun').length;
  const awaited = standings.filter(({ totals: { mark } }) => mark === 'awaited').length;
  const doubtful = standings.filter(({ totals: { mark } }) => mark === 'doubtful').length;
  const of = `of ${counted(standings.length, 'latest run')}`;
  if (red > 0) return ['red', `No: ${red} ${of} failed.`];
  if (empty > 0) return ['amber', `Unclear: no test ran in ${empty} ${of}.`];
  if (doubtful > 0) return ['amber', `Unclear: something went wrong outside the tests in ${doubtful} ${of}.`];
  if (awaited > 0) return ['amber', `Unclear: a shard that was failing has not reported in ${awaited} ${of}.`];
  if (isStale) return ['amber', 'Unclear: the runs shown passed, but later ones may be missing.'];
  return ['green', 'Yes: every latest run passed.'];
}
