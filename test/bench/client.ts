import { Agent, request } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { bodyOf, type Upload, type Workload } from './workload';

const agent = new Agent({ keepAlive: true });

export interface Answer {
  status: number;
  body: Buffer;
  ms: number;
}

/** The time runs until the last byte has come. */
export function call(url: string, body?: Buffer[]): Promise<Answer> {
  const started = performance.now();
  const length = body?.reduce((sum, part) => sum + part.length, 0);
  const post = body && { method: 'POST', headers: { 'content-type': 'application/json', 'content-length': length } };
  return new Promise((done, fail) => {
    const sending = request(url, { agent, ...post }, (response) => {
      const chunks: Buffer[] = [];
      response.on('data', (chunk) => chunks.push(chunk)).on('error', fail);
      response.on('end', () =>
        done({ status: response.statusCode!, ms: performance.now() - started, body: Buffer.concat(chunks) }),
      );
    });
    for (const part of body ?? []) sending.write(part);
    sending.on('error', fail).end();
  });
}

export async function json(url: string, body?: Buffer[]) {
  const answer = await call(url, body);
  if (answer.status !== 200) throw new Error(`${url}: ${answer.status} ${answer.body.toString()}`);
  return JSON.parse(answer.body.toString());
}

export async function timed(work: () => Promise<unknown>) {
  const started = performance.now();
  await work();
  return performance.now() - started;
}

/** Two clients send the uploads. The time runs until all can be queried. */
export function ingest(server: string, uploads: Upload[]) {
  const queue = uploads.values();
  let wasQueued = false;
  const client = async () => {
    for (const upload of queue) {
      const { status } = (await json(`${server}/api/upload`, bodyOf(upload))).processing['test-results'];
      if (status === 'error') throw new Error('An upload was set aside');
      wasQueued ||= status === 'Queued';
    }
  };
  return timed(async () => {
    await Promise.all([client(), client()]);
    while (wasQueued && (await json(`${server}/api/admin/status`)).lag?.behind !== 0) await sleep(20);
  });
}

export const READS = ["a test's history", "a test's summary", "a suite's runs"] as const;

/** Query `n` of a kind. No two are the same, so a cache of answers cannot help. */
export function readPath({ suite, tests, uploads }: Workload, kind: (typeof READS)[number], n: number, limit: number) {
  const test = `${encodeURIComponent(suite)}/${encodeURIComponent(tests[n % tests.length]!)}`;
  const vary = `recent=false&after_uuid=${n + 1}&limit=${limit}`;
  if (kind === "a test's history") return `/api/results/${test}?${vary}`;
  if (kind === "a suite's runs") return `/api/results/${encodeURIComponent(suite)}?${vary}`;
  const { timestamp, order = 0 } = uploads[(n * 7919) % uploads.length]!.run.commits[0];
  return `/api/results-summary/${test}?recent=false&uuid=${timestamp * 100 + order}`;
}

export function percentile(values: number[], share: number) {
  return values.toSorted((a, b) => a - b)[Math.ceil(values.length * share) - 1]!;
}

const WARM_UP = 40;
const TIMED = 120;

/** The median milliseconds of each kind of read, on a server that is otherwise idle. */
export async function readTimes(server: string, workload: Workload, limit = 1000) {
  const medians = [];
  for (const kind of READS) {
    const times = [];
    for (let n = 0; n < WARM_UP + TIMED; n++) {
      const { status, ms, body } = await call(server + readPath(workload, kind, n, limit));
      if (status === 200 && body.length > 2 && n >= WARM_UP) times.push(ms);
    }
    if (times.length < TIMED / 2) throw new Error(`${server} has no data for most queries of ${kind}`);
    medians.push(percentile(times, 0.5));
  }
  return medians;
}

/** The milliseconds of reads of every kind, sent one after another while the work goes on. */
export async function readsDuring(server: string, workload: Workload, work: Promise<unknown>) {
  let isOver = false;
  const ended = work.finally(() => (isOver = true));
  const times = [];
  for (let n = 0; !isOver; n++) {
    const { status, ms } = await call(server + readPath(workload, READS[n % READS.length]!, n, 1000));
    if (status >= 500) throw new Error(`A read was answered ${status}`);
    times.push(ms);
    await sleep(5);
  }
  await ended;
  return times;
}
