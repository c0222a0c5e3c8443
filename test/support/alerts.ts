import { eventually } from './eventually';
import type { TestServer } from './server';
import type { Receiver } from './servers/receiver';
import { commit, upload } from './uploads';

export const HOUR = 3600;
export const NOW = Math.floor(Date.now() / 1000);

const RESULTS: Record<string, object> = {
  '.': {},
  F: { actual: 'FAIL', message: 'Wrong sum' },
  r: { attempts: ['FAIL', 'PASS'], flakiness_num_passes: 1, flakiness_num_tries: 2 },
};

export interface RunOptions {
  /** The time of commit 0, and the seconds between commits. */
  from?: number;
  every?: number;
  configuration?: object;
  commit?: object;
  failure?: object;
}

/** A run of the project `shop` on commit number `at`. A test's letter is "." for a pass, F, or r for a pass on a retry. */
export function runOf(suite: string, at: number, letters: Record<string, string>, options: RunOptions = {}) {
  const { from = NOW - 10 * HOUR, every = 10, configuration, failure } = options;
  const timestamp = from + at * every;
  const results = Object.entries(letters).map(([test, letter]) => [
    test,
    { ...RESULTS[letter], ...(letter === 'F' && failure) },
  ]);
  const commits = [commit(at, { repository_id: 'shop', timestamp, revision: timestamp, ...options.commit })];
  return upload({ suite, commits, timestamp, configuration, results: Object.fromEntries(results) });
}

/** A run for each column of the patterns, from commit number `first` on. "_" is a commit that is not tested. */
export function runsOf(suite: string, patterns: Record<string, string>, options: RunOptions & { first?: number } = {}) {
  return [...Object.values(patterns)[0]!].flatMap((letter, at) => {
    const letters = Object.fromEntries(Object.entries(patterns).map(([test, pattern]) => [test, pattern[at]!]));
    return letter === '_' ? [] : [runOf(suite, (options.first ?? 0) + at, letters, options)];
  });
}

/** About the shortest history that is a regression. */
export const BREAK = '...FFF';

/** For runs whose order does not matter. */
export const uploadTogether = (server: TestServer, ...runs: object[]) =>
  Promise.all(runs.map((run) => server.upload(run)));

let probes = 0;

/**
 * All that a webhook without filters has been sent of the uploads so far. It breaks a test in a suite that is looked at
 * last, and waits to hear of that, since no pause could show that nothing more will come.
 */
export async function settled(server: TestServer, receiver: Receiver, path = '/') {
  const suite = `~probe-${probes++}`;
  await uploadTogether(server, ...runsOf(suite, { probe: BREAK }));
  await eventually(() => expect(receiver.at(path).map((message) => message.suite)).toContain(suite));
  return receiver.at(path).filter((message) => !message.suite?.startsWith('~probe'));
}

export function nothingWaiting(server: TestServer) {
  return eventually(async () => {
    const { webhooks } = await server.read('/api/admin/status');
    expect(webhooks.filter(({ waiting }: any) => waiting > 0)).toEqual([]);
  }, 90_000);
}
