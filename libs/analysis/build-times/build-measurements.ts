import type { BuildKind, BuildProfile } from '@libs/domain/build-times/build-profile';
import type { Measurement } from '@libs/domain/measurements/measurement';
import { totalsOf } from './build-totals';

/** How many files and headers have a series. Those near the border come and go, so it is far above what is listed. */
const SERIES_KEPT = 40;

/** The test that has the totals. The kind is in every name, so that no two kinds share a series. */
export const buildTestOf = (kind: BuildKind): string => (kind === 'unknown' ? 'build' : `${kind} build`);

/** `roots` are the folders that differ between machines, such as the checkout's. Each ends with a slash. */
export function measurementsOf(profile: BuildProfile, roots: readonly string[]): Measurement[] {
  const totals = totalsOf(profile);
  const measure = (part: string, metric: string, us: number | undefined): Measurement[] =>
    us === undefined
      ? []
      : [{ test: buildTestOf(profile.kind) + part, metric, unit: 'ms', better: 'lower', values: [us / 1000] }];
  const inUs = (ms: number | undefined): number | undefined => (ms === undefined ? undefined : ms * 1000);
  const fromRoot = (path: string): string =>
    path.slice(roots.find((root) => path.startsWith(root))?.length ?? 0).replace(/^\/+/, '');
  const { files = [], headers = [] } = profile.clang ?? {};
  return [
    ...measure('', 'Wall time', inUs(totals.wall_ms)),
    ...measure('', 'Summed time', inUs(totals.cpu_ms ?? totals.tasks_ms)),
    ...measure('', 'Compile time', totals.compile_us),
    ...measure('', 'Frontend time', totals.frontend_us),
    ...measure('', 'Backend time', totals.backend_us),
    ...files
      .slice(0, SERIES_KEPT)
      .flatMap(({ path, us }) => measure(`/files/${withoutCMakeFolders(fromRoot(path))}`, 'Compile time', us)),
    ...headers.slice(0, SERIES_KEPT).flatMap(({ path, us }) => measure(`/headers/${fromRoot(path)}`, 'Parse time', us)),
    ...(profile.xcode?.phases ?? []).flatMap(({ name, ms }) => measure(`/phases/${name}`, 'Summed time', inUs(ms))),
  ];
}

const withoutCMakeFolders = (path: string): string => path.replace(/(^|\/)CMakeFiles\/([^/]+)\.dir\//, '$1$2/');
