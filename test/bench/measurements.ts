import { call, json, percentile, timed } from './client';
import { seeded } from './generate';
import type { Report } from './measures';
import { Server } from './server';

const [SERIES, COMMITS, ROUNDS] = [5000, 2000, 15];
const START = 1_700_000_000;

const nameOf = (n: number) => `group-${n % 50}/benchmark-${n}`;

/** Each series has 1% of noise, and one in five a step of 10% somewhere. */
export function measureMeasurements(report: Report) {
  const random = seeded(19);
  const steps = Array.from({ length: SERIES }, () => (random() < 0.2 ? random() * COMMITS : Infinity));
  const uploadOf = (at: number) => {
    const measurements = steps.map((step, n) => ({
      test: nameOf(n),
      metric: 'Time',
      unit: 'ms',
      better: 'lower',
      values: [Math.round((at > step ? 11_000 : 10_000) + 200 * (random() + random() + random() - 1.5)) / 100],
    }));
    const timestamp = START + at * 600;
    const commits = [{ repository_id: 'app', branch: 'main', revision: at + 1, timestamp }];
    const configuration = { platform: 'linux', version: '6.1', architecture: 'x86_64', is_simulator: false };
    const upload = { suite: 'speed', configuration, commits, timestamp, test_results: { results: {}, measurements } };
    return [Buffer.from(JSON.stringify(upload))];
  };

  return Server.with({}, async (server) => {
    const { url } = server;
    let next = 0;
    const send = () => json(`${url}/api/upload`, uploadOf(next++));
    const sendAll = async () => {
      while (next < COMMITS) await send();
    };
    report(
      'Ingest of 5,000 series over 2,000 commits',
      (await timed(() => Promise.all([sendAll(), sendAll()]))) / 1000,
      's',
    );
    const changes = `${url}/api/changes/speed?recent=false`;
    report('The list of changes, first after a start', await timed(() => json(changes)), 'ms');
    const times = { runs: [] as number[], series: [] as number[], changes: [] as number[] };
    for (let round = 0; round < ROUNDS; round++) {
      await send();
      times.changes.push(await timed(() => json(changes)));
      const test = nameOf(301 * round);
      times.series.push((await call(`${url}/api/measurements/speed?recent=false&limit=${COMMITS}&test=${test}`)).ms);
      times.runs.push((await call(`${url}/api/results/speed?recent=false&limit=${COMMITS}`)).ms);
    }
    const baseline = percentile(times.runs, 0.5);
    for (const [what, all] of [
      ['one series of 2,000 points', times.series],
      ['the list of changes after an upload', times.changes],
    ] as const) {
      const ms = percentile(all, 0.5);
      report(`Median of ${what}`, ms, 'ms', `${(ms / baseline).toFixed(1)} times that of a suite's runs`);
    }
    const found = (await json(`${changes}&limit=100000`)).length;
    report(
      'Changes found',
      found,
      '',
      `of ${steps.filter(Number.isFinite).length} planted; peak memory ${server.peakMegabytes().toFixed(0)} MB`,
    );
  });
}
