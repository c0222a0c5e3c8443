import type { VNode } from 'preact';
import { causeText } from '@libs/analysis/build-times/build-wording';
import type { Cause } from '@libs/analysis/build-times/cause';
import { Some } from '../parts/lists';
import { shortened } from './names';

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
    </span>
  );
}
