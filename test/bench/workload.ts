import { createReadStream } from 'node:fs';
import { createInterface } from 'node:readline';
import { createBrotliDecompress, createGunzip } from 'node:zlib';

/** An upload in two parts, so that it can be sent again under another date at no cost. */
export interface Upload {
  run: { suite: string; timestamp: number; configuration: Record<string, unknown>; commits: any[] };
  testResults: Buffer;
  results: number;
}

export interface Workload {
  name: string;
  uploads: Upload[];
  /** The suite to query, and some of its tests. */
  suite: string;
  tests: string[];
}

const TESTS_TO_QUERY = 40;

export const bodyOf = ({ run, testResults }: Upload) => [
  Buffer.from(`${JSON.stringify(run).slice(0, -1)},"test_results":`),
  testResults,
  Buffer.from('}'),
];

export const resultsIn = (uploads: Upload[]) => uploads.reduce((sum, { results }) => sum + results, 0);

const isNode = (value: unknown) => typeof value === 'object' && value !== null && !Array.isArray(value);

export function* leavesOf(node: object, prefix = ''): Iterable<[string, object]> {
  for (const [key, child] of Object.entries(node)) {
    if (Object.values(child).some(isNode)) yield* leavesOf(child, `${prefix}${key}/`);
    else yield [prefix + key, child];
  }
}

function countLeaves(node: any): number {
  let count = 0;
  for (const key in node) {
    if (!isNode(node[key])) return 1;
    count += countLeaves(node[key]) || 1;
  }
  return count;
}

export function workloadOf(name: string, uploads: Upload[]): Workload {
  const { run, testResults } = uploads[0]!;
  const names = [...leavesOf(JSON.parse(testResults.toString()).results)].map(([test]) => test);
  const tests = names.filter((_, index) => index % Math.ceil(names.length / TESTS_TO_QUERY) === 0);
  return { name, uploads, suite: run.suite, tests };
}

export async function readWorkload(file: string) {
  const raw = createReadStream(file);
  const input = file.endsWith('.br')
    ? raw.pipe(createBrotliDecompress())
    : file.endsWith('.gz')
      ? raw.pipe(createGunzip())
      : raw;
  const uploads: Upload[] = [];
  for await (const line of createInterface({ input, crlfDelay: Infinity })) {
    if (line.trim() === '') continue;
    const { test_results, api_key, ...run } = JSON.parse(line.trim());
    uploads.push({
      run,
      testResults: Buffer.from(JSON.stringify(test_results)),
      results: countLeaves(test_results.results),
    });
  }
  return workloadOf(file, uploads);
}

/** The same runs on other commits, some whole periods of the workload earlier. */
export function earlier(uploads: Upload[], periods: number): Upload[] {
  const times = uploads
    .flatMap(({ run }) => [run.timestamp, ...run.commits.map(({ timestamp }) => timestamp)])
    .sort((a, b) => a - b);
  const shift = periods * (times.at(-1)! - times[0]! + 1);
  return uploads.map(({ run, ...rest }) => {
    const commits = run.commits.map(({ repository_id, branch, timestamp, order }) => ({
      repository_id,
      branch,
      order,
      timestamp: timestamp - shift,
      revision: timestamp - shift,
    }));
    return { ...rest, run: { ...run, timestamp: run.timestamp - shift, commits } };
  });
}

/** The same runs with only the tests that are queried: upstream would need hours to take in all of them. */
export function cutDown({ uploads, tests }: Workload): Upload[] {
  return uploads.map(({ run, testResults }) => {
    const { results, ...rest } = JSON.parse(testResults.toString());
    const kept = tests.flatMap((test) => {
      const leaf = results[test] ?? test.split('/').reduce((node, key) => node?.[key], results);
      return leaf ? [[test, leaf]] : [];
    });
    return {
      run,
      testResults: Buffer.from(JSON.stringify({ ...rest, results: Object.fromEntries(kept) })),
      results: kept.length,
    };
  });
}
