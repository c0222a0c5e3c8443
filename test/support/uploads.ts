/** Yesterday, so that runs count as recent. */
export const T0 = Math.floor(Date.now() / 1000) - 86_400;

export const MAC = { platform: 'mac', version: '14.2.0', is_simulator: false, architecture: 'arm64' };

/** Commit number `n` of a line, a minute after the one before. */
export function commit(n: number, overrides: object = {}) {
  return {
    repository_id: 'webkit',
    branch: 'main',
    timestamp: T0 + n * 60,
    order: 0,
    revision: 1000 + n,
    ...overrides,
  };
}

export const uuidOf = (n: number) => (T0 + n * 60) * 100;

export interface UploadOptions {
  suite?: string;
  at?: number;
  commits?: object[];
  timestamp?: unknown;
  configuration?: object;
  results?: unknown;
  details?: unknown;
  run_stats?: unknown;
}

/** A run on commit `at`. `configuration` is laid over MAC. */
export function upload(options: UploadOptions = {}) {
  const { suite = 'layout', at = 1, commits = [commit(at)], results = { 'a.html': {} }, details, run_stats } = options;
  return {
    suite,
    commits,
    timestamp: 'timestamp' in options ? options.timestamp : T0 + at * 60 + 30,
    configuration: { ...MAC, ...options.configuration },
    test_results: { details, run_stats, results },
  };
}

/** Tests with names that do not compress, in directories of a hundred. Every thousandth fails. */
export function manyTests(count: number) {
  const nameOf = (n: number) => `${(Math.imul(n + 1, 0x9e3779b1) >>> 0).toString(36)}-${n}.html`;
  const results: Record<string, Record<string, object>> = {};
  for (let n = 0; n < count; n++) {
    (results[`d${Math.floor(n / 100)}`] ??= {})[nameOf(n)] =
      n % 1000 === 999 ? { actual: 'TEXT', time: n } : { time: n };
  }
  return { results, pathOf: (n: number) => `d${Math.floor(n / 100)}/${nameOf(n)}` };
}
