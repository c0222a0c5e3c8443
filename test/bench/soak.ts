import { randomBytes } from 'node:crypto';
import { request } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { ZipFile } from 'yazl';
import { call, json, percentile, readPath, READS } from './client';
import type { Report } from './measures';
import { Server } from './server';
import { bodyOf, earlier, type Upload, type Workload } from './workload';

const PARTS = 6;

/** Mixed traffic at a steady pace. It fails on any 5xx, or if an accepted upload is missing at the end. */
export function soak(workload: Workload, minutes: number, report: Report) {
  return Server.with({}, async (server) => {
    const { url } = server;
    const suite = encodeURIComponent(workload.suite);
    const end = performance.now() + minutes * 60_000;
    const accepted = { uploads: 0, results: 0, reports: 0 };
    const memory: number[] = [];
    let requests = 0;

    const send = async (path: string, body?: Buffer[]) => {
      const { status, body: answer } = await call(url + path, body);
      requests++;
      if (status >= 500) throw new Error(`${path}: ${status} ${answer.toString()}`);
      return status;
    };
    const every = async (ms: number, work: (n: number) => unknown) => {
      for (let n = 0; performance.now() < end; n++) await Promise.all([work(n), sleep(ms)]);
    };
    const { uploads } = workload;
    const analyses = ['regressions', 'flaky', 'expectations', 'investigate', 'compare'].map(
      (route) => `/api/${route}/${suite}?recent=false`,
    );
    const others = [
      ...analyses,
      '/api/overview?recent=false',
      '/api/search?q=a',
      '/api/upload?limit=1&recent=false',
      '/metrics',
      '/',
    ];

    await Promise.all([
      every(500, async (n) => {
        const upload = earlier(uploads, Math.floor(n / uploads.length))[n % uploads.length]!;
        await json(`${url}/api/upload`, bodyOf(upload));
        accepted.uploads++;
        accepted.results += upload.results;
      }),
      every(1000, async (n) => {
        const cases = Array.from(
          { length: 200 },
          (_, test) => `<testcase name="t${test}">${(n + test) % 97 === 0 ? '<failure/>' : ''}</testcase>`,
        );
        const query = `suite=soak&repository=soak&branch=main&commit=r${n + 1}&commit_time=${1e9 + n}`;
        await json(`${url}/api/upload/report?${query}`, [
          Buffer.from(`<testsuite name="s">${cases.join('')}</testsuite>`),
        ]);
        accepted.reports++;
      }),
      every(50, (n) => send(readPath(workload, READS[n % READS.length]!, n, 100))),
      every(1500, (n) => send(others[n % others.length]!)),
      every(500, (n) => send('/api/upload', [Buffer.concat(bodyOf(uploads[0]!)).subarray(0, 1 + n * 37)])),
      every(2000, () => abandon(url)),
      every(5000, (n) => sendArchive(url, uploads[n % uploads.length]!)),
      every((minutes * 60_000) / 4, (n) => n > 0 && send('/api/admin/rebuilds', [Buffer.from('{}')])),
      every(1000, () => memory.push(server.megabytes())),
    ]);

    const stored = async (name: string): Promise<any[]> =>
      (await json(`${url}/api/results/${name}?recent=false&limit=1000000`)).flatMap(({ results }: any) => results);
    const runs = await stored(suite);
    const found = {
      uploads: runs.length,
      results: runs.reduce((sum, { stats }) => sum + stats.tests_run, 0),
      reports: (await stored('soak')).length,
    };
    if (!isDeepStrictEqual(found, accepted))
      throw new Error(`Accepted ${JSON.stringify(accepted)}, but found ${JSON.stringify(found)}`);
    const size = Math.floor(memory.length / PARTS);
    const medians = Array.from({ length: PARTS }, (_, part) =>
      percentile(memory.slice(part * size, (part + 1) * size), 0.5),
    );
    report(
      `Soak of ${minutes} min: uploads accepted, and all found`,
      found.uploads + found.reports,
      '',
      `${found.results} results; ${requests} other requests`,
    );
    report(
      'Soak: memory in the last sixth, over the second',
      medians.at(-1)! / medians[1]!,
      'x',
      `medians ${medians.map(Math.round).join(', ')} MB`,
    );
  });
}

/** Leaves in the middle of an upload, and of the event stream. */
async function abandon(url: string) {
  const started = [
    request(`${url}/api/upload`, { method: 'POST', agent: false }),
    request(`${url}/api/events`, { agent: false }).end(),
  ];
  started[0]!.write(Buffer.alloc(200_000, ' '));
  for (const sending of started) sending.on('error', () => undefined);
  await sleep(700);
  for (const sending of started) sending.destroy();
}

async function sendArchive(url: string, { run }: Upload) {
  const zip = new ZipFile();
  zip.addBuffer(randomBytes(100_000), 'results.bin');
  zip.end();
  const body = new FormData();
  for (const name of ['configuration', 'commits'] as const) body.append(name, JSON.stringify(run[name]));
  body.append('suite', run.suite);
  body.append('file', new Blob([new Uint8Array(await buffer(zip.outputStream))]));
  const answer = await fetch(`${url}/api/upload/archive`, { method: 'POST', body });
  const text = await answer.text();
  if (!answer.ok) throw new Error(`An archive was refused: ${text}`);
}
