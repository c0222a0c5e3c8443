import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { MongoClient } from 'mongodb';
import { call, ingest, json, percentile, READS, readsDuring, readTimes, timed } from './client';
import { generateHugeUpload } from './generate';
import { Server } from './server';
import { bodyOf, cutDown, earlier, resultsIn, type Workload } from './workload';

export type Report = (what: string, figure: number, unit: string, detail?: string) => void;

const seconds = (ms: number) => `${(ms / 1000).toFixed(2)} s`;
const against = (ours: number, theirs: number) => `${ours.toFixed(1)} ms against ${theirs.toFixed(1)} ms`;

/** Only the parse is timed: not the reading, and not the making of strings. The faster of two passes counts. */
export function parseTime({ uploads }: Workload) {
  const pass = () =>
    uploads.reduce((sum, upload) => {
      const text = Buffer.concat(bodyOf(upload)).toString();
      const started = performance.now();
      JSON.parse(text);
      return sum + performance.now() - started;
    }, 0);
  return Math.min(pass(), pass());
}

/** A fast wrong answer must not pass for a fast answer. */
async function checkTotals({ url }: Server, { suite, uploads }: Workload, times = 1) {
  const groups = await json(`${url}/api/results/${encodeURIComponent(suite)}?recent=false&limit=1000000`);
  const stored = groups
    .flatMap(({ results }: any) => results)
    .reduce((sum: number, { stats }: any) => sum + stats.tests_run, 0);
  const isOnMain = ({ branch }: any) => /^(main|master|trunk)$/.test(branch);
  const sent = times * resultsIn(uploads.filter(({ run }) => run.suite === suite && run.commits.every(isOnMain)));
  if (stored !== sent)
    throw new Error(`${sent} results were sent, but the server has ${stored}. Do some runs replace others?`);
}

export interface Base {
  ingestMs: number;
  reads: number[];
}

export function measureBase(workload: Workload, parseMs: number, report: Report): Promise<Base> {
  const results = resultsIn(workload.uploads);
  return Server.with({}, async (server) => {
    const ingestMs = await ingest(server.url, workload.uploads);
    await checkTotals(server, workload);
    const rate = Math.round(results / ingestMs) * 1000;
    report(
      'Ingest by 2 clients, over JSON.parse',
      ingestMs / parseMs,
      'x',
      `${seconds(ingestMs)}, ${rate.toLocaleString('en')} results a second`,
    );
    const reads = await readTimes(server.url, workload);
    READS.forEach((kind, index) => report(`Median of ${kind}`, reads[index]!, 'ms'));
    const peak = server.peakMegabytes();

    await server.stop();
    const [log, read] = ['log', 'read'].map((folder) => server.bytesIn(folder) / results) as [number, number];
    report('Data folder, per result', log + read, 'B', `log ${log.toFixed(1)}, read models ${read.toFixed(1)}`);
    const startMs = await timed(() => server.start().then(() => json(`${server.url}/api/suites?recent=false`)));
    report('Start to first answer', startMs / 1000, 's');

    const rebuildMs = await timed(async () => {
      const { id } = await json(`${server.url}/api/admin/rebuilds`, [Buffer.from('{}')]);
      for (
        let state;
        (state = (await json(`${server.url}/api/admin/rebuilds/${id}`)).state) !== 'done';
        await sleep(50)
      ) {
        if (state === 'failed') throw new Error('The rebuild failed');
      }
    });
    await checkTotals(server, workload);
    report('Full rebuild, over JSON.parse', rebuildMs / parseMs, 'x', seconds(rebuildMs));
    report('Peak memory', Math.max(peak, server.peakMegabytes()), 'MB');
    return { ingestMs, reads };
  });
}

export function measureReadsUnderIngest(workload: Workload, report: Report) {
  return Server.with({}, async ({ url }) => {
    await ingest(url, workload.uploads);
    const times = await readsDuring(url, workload, ingest(url, earlier(workload.uploads, 1)));
    const detail = `${times.length} reads, median ${percentile(times, 0.5).toFixed(1)} ms`;
    report('99th percentile of reads during ingest', percentile(times, 0.99), 'ms', detail);
  });
}

export async function measureUpstream(url: string, workload: Workload, base: Base, report: Report) {
  const uploads = cutDown(workload);
  if (
    (await call(`${url}/api/suites?recent=false&platform=${String(uploads[0]!.run.configuration.platform)}`)).status ===
    404
  ) {
    await ingest(url, uploads);
  }
  // Upstream's recent=false searches only the platforms that have run lately.
  const now = Math.floor(Date.now() / 1000);
  const byPlatform = new Map(uploads.map((upload) => [upload.run.configuration.platform, upload]));
  await ingest(
    url,
    [...byPlatform.values()].map((upload) => ({ ...upload, run: { ...upload.run, suite: 'lately', timestamp: now } })),
  );
  const theirs = await readTimes(url, workload);
  READS.forEach((kind, index) => {
    report(
      `Speed of ${kind}, against upstream`,
      theirs[index]! / base.reads[index]!,
      'x',
      against(base.reads[index]!, theirs[index]!),
    );
  });
}

export async function measureMongo(serverUrl: string, workload: Workload, base: Base, report: Report) {
  await withScratchDatabase(serverUrl, (environment) =>
    Server.with(environment, async (server) => {
      const ingestMs = await ingest(server.url, workload.uploads);
      await checkTotals(server, workload);
      report('MongoDB over SQLite: ingest', ingestMs / base.ingestMs, 'x', seconds(ingestMs));
      const reads = await readTimes(server.url, workload);
      READS.forEach((kind, index) => {
        report(
          `MongoDB over SQLite: ${kind}`,
          reads[index]! / base.reads[index]!,
          'x',
          against(reads[index]!, base.reads[index]!),
        );
      });
    }),
  );
}

export async function withScratchDatabase(
  serverUrl: string,
  work: (environment: Record<string, string>) => Promise<void>,
) {
  const url = serverUrl.replace(/^([^/]*\/\/[^/?]*)[^?]*/, `$1/resultsdb_bench_${randomBytes(4).toString('hex')}`);
  try {
    await work({ RESULTSDB_MONGODB_URL: url });
  } finally {
    const client = new MongoClient(url);
    for (const suffix of ['', '_archives']) await client.db(client.db().databaseName + suffix).dropDatabase();
    await client.close();
  }
}

const GROWTH = 10;

export function measureGrowth(workload: Workload, report: Report) {
  // A limit that the workload fills from the start, so that the answers stay the same size.
  const configurations = new Set(workload.uploads.map(({ run }) => JSON.stringify(run.configuration))).size;
  const limit = Math.max(1, Math.min(100, Math.floor(workload.uploads.length / configurations)));
  return Server.with({}, async (server) => {
    const round = async (periodsAgo: number) => {
      const uploads = periodsAgo > 0 ? earlier(workload.uploads, periodsAgo) : workload.uploads;
      const ingestMs = await ingest(server.url, uploads);
      const isMeasured = periodsAgo === 0 || periodsAgo === GROWTH - 1;
      const reads = isMeasured ? await readTimes(server.url, { ...workload, uploads }, limit) : [];
      return { ingestMs, reads, megabytes: server.peakMegabytes() };
    };
    const first = await round(GROWTH - 1);
    for (let periodsAgo = GROWTH - 2; periodsAgo > 0; periodsAgo--) await round(periodsAgo);
    const last = await round(0);
    await checkTotals(server, workload, GROWTH);
    const title = `With ${GROWTH} times the history`;
    report(
      `${title}: ingest`,
      last.ingestMs / first.ingestMs,
      'x',
      `${seconds(last.ingestMs)} against ${seconds(first.ingestMs)}`,
    );
    READS.forEach((kind, index) => {
      report(
        `${title}: ${kind}`,
        last.reads[index]! / first.reads[index]!,
        'x',
        against(last.reads[index]!, first.reads[index]!),
      );
    });
    report(`${title}: memory`, last.megabytes / first.megabytes, 'x', `${Math.round(last.megabytes)} MB`);
  });
}

const HUGE_TESTS = 1_600_000;

export function measureHugeUpload(workload: Workload, report: Report) {
  const huge = generateHugeUpload(HUGE_TESTS);
  return Server.with({}, async (server) => {
    await ingest(server.url, workload.uploads.slice(0, 24));
    const ingesting = ingest(server.url, [huge]);
    const times = await readsDuring(server.url, workload, ingesting);
    await checkTotals(server, { ...workload, suite: 'huge', uploads: [huge] });
    const detail = `${seconds(await ingesting)}; ${times.length} reads meanwhile, the slowest ${Math.round(percentile(times, 1))} ms`;
    report(
      `Peak memory for one upload of ${HUGE_TESTS.toLocaleString('en')} tests`,
      server.peakMegabytes(),
      'MB',
      detail,
    );
  });
}
