import type {
  BuildKind,
  BuildProfile,
  ClangTotals,
  NinjaTotals,
  XcodeProfile,
} from '@libs/domain/build-times/build-profile';
import { sumOf } from '@libs/support/collections';

/** Only those that the build's files give. */
export interface BuildTotals extends Partial<ClangTotals>, Partial<NinjaTotals> {
  kind: BuildKind;
  /** The sum of Xcode's tasks. */
  tasks_ms?: number;
}

const tasksMsOf = ({ phases }: XcodeProfile): number => sumOf(phases, ({ ms }) => ms);

export function totalsOf({ kind, clang, ninja, xcode }: BuildProfile): BuildTotals {
  return {
    kind,
    ...(clang && {
      traces: clang.traces,
      compile_us: clang.compile_us,
      frontend_us: clang.frontend_us,
      backend_us: clang.backend_us,
    }),
    ...(xcode && { tasks_ms: tasksMsOf(xcode), ...(xcode.wall_ms !== undefined && { wall_ms: xcode.wall_ms }) }),
    ...(ninja && { steps: ninja.steps, wall_ms: ninja.wall_ms, cpu_ms: ninja.cpu_ms }),
  };
}

/** All the work of a build, by the finest measure that it has. */
export function summedUsOf({ clang, ninja, xcode }: Partial<BuildProfile>): number {
  return clang?.compile_us ?? 1000 * (ninja?.cpu_ms ?? (xcode ? tasksMsOf(xcode) : 0));
}

export const parallelismOf = ({ cpu_ms, wall_ms }: NinjaTotals): number => (wall_ms > 0 ? cpu_ms / wall_ms : 1);

/** With nothing to compile or link, nothing had changed. */
export const hadNoChange = ({ phases }: XcodeProfile): boolean =>
  !phases.some(({ name }) => /Compile|^Swift|^Ld$|^Libtool$/.test(name));
