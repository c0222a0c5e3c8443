import type { VNode } from 'preact';
import { causeText, microsecondsText } from '@libs/analysis/build-times/build-wording';
import type { Cause } from '@libs/analysis/build-times/cause';
import { Some } from '../parts/lists';
import { shortened } from './names';

/** Below this share of its time, a cause would seem to add more than the build has gained. */
const MOSTLY_NEW = 0.9;

export function CauseList({ causes }: { causes: readonly Cause[] }): VNode {
  return (
    <Some of={causes} first={4} class="plain causes">
      {(cause) => <CauseLine cause={cause} />}
    </Some>
  );
}

/** The sentence is the command's. Names are taken out of it, so that each can be set off from our words. */
function CauseLine({ cause }: { cause: Cause }): VNode {
  const names: string[] = [];
  const parts = causeText(cause, (name) => `\n${names.push(name) - 1}\n`).split('\n');
  return (
    <span title={[cause.name, ...cause.added].join('\n')}>
      {parts.map((part, at) => (at % 2 ? <strong class="test">{shortened(names[Number(part)]!)}</strong> : part))}
      {cause.net_us < MOSTLY_NEW * cause.us && (
        <span class="quiet">, of which {microsecondsText(cause.net_us)} is new to the build</span>
      )}
    </span>
  );
}
