import { call, json, percentile, timed } from './client';
import { seeded } from './generate';
import type { Report } from './measures';
import { Server } from './server';

const [RUNS, TESTS, FAILURES_PER_RUN, BUGS, ROUNDS] = [1000, 2000, 100, 1500, 9];
const START = 1_700_000_000;
const NOUNS = 'cart order user price stock invoice coupon session refund parcel review basket'.split(' ');

const nounOf = (n: number) => NOUNS[n % NOUNS.length]!;
const classOf = (n: number) => `${nounOf(n)}${nounOf(Math.floor(n / 12))}${nounOf(Math.floor(n / 144))}`;
const RUNNER = Array.from(
  { length: 20 },
  (_, n) => `org.junit.runners.ParentRunner$${n}.evaluate(ParentRunner.java:${n})`,
);

/** A message and a stack of 2 kB. No two are the same, since each has its own id. */
function failureOf(test: number, bug: number, random: () => number) {
  const id = Math.floor(random() * 2 ** 48).toString(16);
  const message = [
    `java.lang.IllegalStateException: The ${classOf(bug)} of request ${id} was not saved`,
    `java.lang.NullPointerException: request ${id}`,
    `java.lang.AssertionError: expected:<${id}> but was:<null>`,
    `java.net.ConnectException: Connection refused: db-${nounOf(bug >> 2)}:${30_000 + Math.floor(random() * 9999)}, request ${id}`,
  ][bug % 4]!;
  const own = [0, 1, 2, 3, 4].map((depth) => classOf(bug >> depth));
  const frames = [
    ...(bug % 4 === 2
      ? []
      : own.map((name, depth) => `com.shop.${name}.${nounOf(bug + depth)}(${name}.java:${bug % 400})`)),
    `com.shop.${classOf(test >> 4)}Test.test_${nounOf(test)}(${classOf(test >> 4)}Test.java:${test % 300})`,
    ...RUNNER,
  ];
  return { actual: 'FAIL', message, log: [message, ...frames].join('\n\tat ') };
}

export function measureFailures(report: Report, environment: Record<string, string> = {}) {
  const random = seeded(21);
  const uploadOf = (at: number) => {
    const results: Record<string, object> = {};
    for (let test = 0; test < TESTS; test++) results[`test-${test}`] = {};
    // A bug lasts for about 30 runs, and breaks a few tests.
    for (let n = 0; n < FAILURES_PER_RUN; n++) {
      const bug = Math.floor((at * BUGS) / RUNS) + (n >> 1);
      const test = (bug * 2 + (n & 1)) % TESTS;
      results[`test-${test}`] = failureOf(test, bug, random);
    }
    const timestamp = START + at * 600;
    const commits = [{ repository_id: 'app', branch: 'main', revision: at + 1, timestamp }];
    const configuration = { platform: `os-${at % 4}`, version: '6.1', architecture: 'x86_64', is_simulator: false };
    return [
      Buffer.from(JSON.stringify({ suite: 'unit', configuration, commits, timestamp, test_results: { results } })),
    ];
  };

  return Server.with(environment, async (server) => {
    const store = environment.RESULTSDB_MONGODB_URL ? ', MongoDB' : '';
    let next = 0;
    const send = () => json(`${server.url}/api/upload`, uploadOf(next++));
    const sendAll = async () => {
      while (next < RUNS) await send();
    };
    const ingestMs = await timed(() => Promise.all([sendAll(), sendAll()]));
    report(`Ingest of 100,000 failure messages${store}`, ingestMs / 1000, 's');

    const reads = {
      'The list of causes': () => 'clusters/unit?recent=false',
      'A search for rare words': (round: number) => `messages/unit?q=${classOf(400 + 4 * round)}+saved`,
      'A search that all failures match': (round: number) => `messages/unit?q=junit+ParentRunner$${round}`,
    };
    for (const [what, pathOf] of Object.entries(reads)) {
      const times: number[] = [];
      for (let round = 0; round < ROUNDS; round++) {
        await send();
        times.push((await call(`${server.url}/api/${pathOf(round)}`)).ms);
      }
      const found: { failures: number }[] = await json(`${server.url}/api/${pathOf(0)}`);
      const failures = found.reduce((sum, one) => sum + one.failures, 0);
      const detail = `median after an upload; the first took ${times[0]!.toFixed(0)}; ${failures} failures in ${found.length} entries`;
      report(what + store, percentile(times, 0.5), 'ms', detail);
    }
  });
}
