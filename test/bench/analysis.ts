import { type Answer, call, ingest, percentile } from './client';
import type { Report } from './measures';
import { Server } from './server';
import { leavesOf, type Workload } from './workload';

const FAILURES = 100;
const ROUNDS = { warmUp: 5, timed: 25 };

export function measureAnalysis(workload: Workload, report: Report) {
  const { uploads } = workload;
  const suite = encodeURIComponent(workload.suite);

  /** Tests that really failed in a run, which are the ones with something to judge, and then others. */
  const question = (n: number) => {
    const { run, testResults } = uploads[uploads.length - 1 - ((n * 7) % Math.ceil(uploads.length / 4))]!;
    const leaves: [string, any][] = [...leavesOf(JSON.parse(testResults.toString()).results)];
    const failures = [...leaves.filter(([, { actual }]) => actual), ...leaves]
      .slice(0, FAILURES)
      .map(([test, { actual = 'FAIL' }]) => [test, actual]);
    const { timestamp, order = 0 } = run.commits[0];
    return [
      Buffer.from(
        JSON.stringify({
          configuration: run.configuration,
          uuid: timestamp * 100 + order,
          failures: Object.fromEntries(failures),
        }),
      ),
    ];
  };

  return Server.with({}, async ({ url }) => {
    await ingest(url, uploads);
    const median = async (ask: (n: number) => Promise<Answer>) => {
      const times = [];
      for (let n = 0; n < ROUNDS.warmUp + ROUNDS.timed; n++) {
        const { status, ms, body } = await ask(n);
        if (status !== 200) throw new Error(`${status}: ${body.toString()}`);
        if (n >= ROUNDS.warmUp) times.push(ms);
      }
      return percentile(times, 0.5);
    };
    const list = (route: string) => (n: number) =>
      call(`${url}/api/${route}/${suite}?recent=false&after_uuid=${n + 1}`);
    const baseline = await median(list('results'));
    for (const [what, ask] of [
      [`verdicts for ${FAILURES} failures`, (n: number) => call(`${url}/api/verdicts/${suite}`, question(n))],
      ['the list of regressions', list('regressions')],
      ['the list of flaky tests', list('flaky')],
    ] as const) {
      const ms = await median(ask);
      report(`Median of ${what}`, ms, 'ms', `${(ms / baseline).toFixed(1)} times that of a suite's runs`);
    }
  });
}
