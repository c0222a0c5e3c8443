import { baseName } from '@libs/domain/build-times/build-profile';
import { counted } from '@libs/support/wording';
import type { BuildTotals } from './build-totals';
import type { Cause } from './cause';

export function microsecondsText(us: number): string {
  const seconds = us / 1e6;
  if (seconds < 1) return `${Math.floor(us / 1000)} ms`;
  if (seconds < 120) return `${seconds.toFixed(1)} s`;
  return seconds < 7200 ? `${(seconds / 60).toFixed(1)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

export const shareText = (share: number): string => `${(share * 100).toFixed(1)}%`;

/** Where less of a cause's time is new to the build, that is said too. */
const MOSTLY_NEW = 0.7;

/** `show` can set a user's name off from our words. */
export function causeText(cause: Cause, show: (name: string) => string = (name) => name): string {
  const { kind, name, added, or_added, us, net_us, files } = cause;
  const names = (paths: readonly string[]): string => paths.map((path) => show(baseName(path))).join(', ');
  const cost = `+${microsecondsText(us)}${files > 1 || kind === 'include' ? ` over ${counted(files, 'file')}` : ''}`;
  const net = net_us < MOSTLY_NEW * us ? `, of which ${microsecondsText(net_us)} is new to the build` : '';
  const other = or_added ? `, or ${names(added.slice(0, 1))} now includes ${names(or_added)}` : '';
  return {
    include: `${names([name])} now includes ${names(added)}${other}: ${cost}${net}`,
    own: `${names([name])} takes longer, apart from what it includes: ${cost}`,
    new: `${names([name])} is new: ${cost}`,
    step: `The step ${show(name)} takes longer: ${cost}`,
    all: `The compiler has more to do in many files, as after a change of flags or of a template: ${cost}`,
  }[kind];
}

export const KIND_TEXTS = { clean: 'Clean build', incremental: 'Incremental build', unknown: 'Build' };

export function totalsText({ kind, traces, compile_us, steps, wall_ms, tasks_ms }: BuildTotals): string {
  const parts = [
    wall_ms !== undefined && `${microsecondsText(wall_ms * 1000)} of wall time`,
    steps !== undefined && counted(steps, 'step'),
    traces !== undefined && `${microsecondsText(compile_us!)} to compile ${counted(traces, 'file')}`,
    tasks_ms !== undefined && `${microsecondsText(tasks_ms * 1000)} in Xcode's tasks`,
  ];
  return `${KIND_TEXTS[kind]}: ${parts.filter(Boolean).join(', ')}`;
}
