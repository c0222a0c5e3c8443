import { setTimeout as sleep } from 'node:timers/promises';
import { eventually } from './eventually';
import type { TestServer } from './server';
import { T0, upload } from './uploads';

/** Run `n`: its own commit, a new test, and a failure that tells it from its neighbours. */
export const numberedRun = (n: number) =>
  upload({
    at: n % 1000,
    timestamp: T0 + n,
    configuration: { style: `style-${n % 3}` },
    details: { n },
    results: {
      always: { time: n },
      [`new-${n}`]: { actual: 'TEXT' },
      warns: { actual: 'WARNING' },
      lost: { actual: 'MISSING' },
    },
  });

/** Uploads numbered runs, one client for each server, and remembers which were answered 200. */
export function startUploading(servers: TestServer[], makeRun: (n: number) => object = numberedRun, pauseMs = 0) {
  const accepted: number[] = [];
  const refused: number[] = [];
  let next = 0;
  let isStopped = false;
  const clients = servers.map(async (server) => {
    while (!isStopped) {
      const n = next++;
      const status = await server.post('/api/upload', makeRun(n)).then(
        (answer) => answer.status,
        () => 0,
      );
      if (status === 200) accepted.push(n);
      else refused.push(status);
      if (status === 0 || pauseMs) await sleep(pauseMs || 20);
    }
  });
  const stop = async () => {
    isStopped = true;
    await Promise.all(clients);
  };
  const acceptsMore = async (count: number) => {
    const target = accepted.length + count;
    await eventually(() => expect(accepted.length).toBeGreaterThan(target), 60_000);
  };
  return { accepted, refused, acceptsMore, stop };
}

export const READ_ROUTES = [
  'commits?limit=100000',
  'commits/branches',
  'commits/repositories',
  'suites',
  'layout/tests?limit=100000',
  'results/layout?limit=100000',
  'results/layout/always?limit=100000',
  'results/layout/lost?limit=100000&after_time=1',
  'results-summary/layout/lost',
  'failures/layout?limit=100000',
  'failures/layout?limit=100000&collapsed=false&unexpected=false',
  'upload?limit=100000',
  'urls?limit=100000',
  'urls/queue',
];

export async function allAnswers(server: TestServer, routes = READ_ROUTES) {
  const answers: Record<string, unknown> = {};
  for (const route of routes) answers[route] = await server.read(`/api/${route}`);
  return answers;
}

/** Each accepted run is there once, and every run that is there is whole. */
export async function expectEveryRun(server: TestServer, accepted: number[]) {
  const sorted = (numbers: number[]) => numbers.sort((a, b) => a - b);
  const stored = sorted((await server.rows('/api/results/layout?limit=100000')).map(({ details }) => details.n));
  expect(accepted.filter((n) => stored.indexOf(n) < 0 || stored.indexOf(n) !== stored.lastIndexOf(n))).toEqual([]);
  expect(sorted((await server.rows('/api/results/layout/always?limit=100000')).map(({ time }) => time))).toEqual(
    stored,
  );
  const failures: string[] = await server.read('/api/failures/layout?limit=100000');
  expect(sorted(failures.filter((name) => name.startsWith('new-')).map((name) => Number(name.slice(4))))).toEqual(
    stored,
  );
}

export const STRICTER_RULES = { aliases: { MISSING: 'FAIL' }, failsAt: 'WARNING' };
