import type { Cause } from '@libs/analysis/build-times/cause';
import { isSystemHeader } from '@libs/analysis/build-times/include-causes';
import { baseName, type ClangProfile } from '@libs/domain/build-times/build-profile';
import type { Box } from './boxes';

export interface FlameBox extends Box {
  path: string;
  /** The header above it. Absent where a source includes it. */
  includer?: string;
  us: number;
  count: number;
}

/** Each header lies under its includer, in the tree's order, which has the slowest first. */
export function flameBoxesOf({ tree, headers }: ClangProfile, causes: readonly Cause[]): FlameBox[] {
  const boxes: FlameBox[] = [];
  const filledTo = new Map<number, number>();
  for (const [parent, header, us, count] of tree) {
    const [above, { path }] = [boxes[parent], headers[header]!];
    const from = filledTo.get(parent) ?? above?.from ?? 0;
    const to = Math.min(from + us, above?.to ?? Infinity);
    filledTo.set(parent, to);
    // The tree has all source files as one root.
    const isBy = (name: string): boolean => (above ? name === above.path : !headers.some((one) => one.path === name));
    const isBlamed = causes.some(({ name, added }) => added.includes(path) && isBy(name));
    boxes.push({
      row: above ? above.row + 1 : 0,
      from,
      to,
      label: baseName(path),
      tone: isBlamed ? 'blamed' : isSystemHeader(path) ? 'muted' : 'plain',
      path,
      includer: above?.path,
      us,
      count,
    });
  }
  return boxes;
}
