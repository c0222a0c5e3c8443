import type { VNode } from 'preact';
import type { JudgedFailures } from '@libs/api/verdicts';
import { isTopicBranch } from '@libs/domain/commits/branches';
import { counted } from '@libs/support/wording';
import { useScope } from '../data/scope';

/** What the verdicts rest on, where that is less than it should be. */
export function VerdictNotes({ of }: { of: readonly JudgedFailures[] }): VNode {
  const { branch, defaultBranch } = useScope();
  const notes = of.flatMap(({ failing_tests, failures, mass_failure, target, cut_short, notes = [] }) => [
    cut_short &&
      'Far fewer tests ran than at the base. The run may have stopped at a failure, and left the rest untested.',
    mass_failure?.description,
    failing_tests > failures.length &&
      `Of ${counted(failing_tests, 'failing test')}, only ${failures.length.toLocaleString('en')} were judged.`,
    failures.length > 0 && !target && 'There is no earlier run to judge by, so every failure counts as new.',
    target === branch &&
      isTopicBranch(branch, defaultBranch) &&
      'Nothing tells what this branch is based on, so it was judged by its own earlier commits. A failure that it brought in can show as already failing.',
    ...notes,
  ]);
  return (
    <>
      {[...new Set(notes)].filter(Boolean).map((note) => (
        <p class="quiet">{note}</p>
      ))}
    </>
  );
}
