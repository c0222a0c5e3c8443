import { json, timed } from './client';
import type { Report } from './measures';
import { Server } from './server';

/** Distinct tests in classes of twenty. One in a hundred fails, with a trace. */
function junitOf(megabytes: number) {
  const pieces = [Buffer.from('<testsuites>')];
  let tests = 0;
  for (let size = 0; size < megabytes * 1e6; size += pieces.at(-1)!.length) {
    const name = `com.example.module${tests % 97}.Feature${tests}Test`;
    const cases = Array.from({ length: 20 }, () => {
      const failure =
        ++tests % 100 === 0
          ? `<failure message="expected ${tests}">${'  at a.b.C.d(C.java:1)\n'.repeat(30)}</failure>`
          : '';
      return `  <testcase classname="${name}" name="handles case number ${tests}" time="0.${tests % 1000}">${failure}</testcase>\n`;
    });
    pieces.push(Buffer.from(`<testsuite name="${name}" hostname="runner">\n${cases.join('')}</testsuite>\n`));
  }
  return { body: [...pieces, Buffer.from('</testsuites>')], tests };
}

function uploadOf(megabytes: number) {
  const { body, tests } = junitOf(megabytes);
  return Server.with({}, async (server) => {
    const url = `${server.url}/api/upload/report?suite=big&repository=r&branch=main&commit=abc&commit_time=1700000000`;
    const ms = await timed(async () => {
      await json(url, [Buffer.concat(body)]);
      // The answer says "Queued" after ten seconds.
      while ((await json(`${server.url}/api/admin/status`)).lag.behind > 0)
        await new Promise((done) => setTimeout(done, 50));
    });
    const [{ results }] = await json(`${server.url}/api/results/big`);
    if (results[0].stats.tests_run !== tests)
      throw new Error(`${tests} tests were sent, but ${results[0].stats.tests_run} stored`);
    return { ms, megabytes: server.peakMegabytes(), tests };
  });
}

export async function measureReports(report: Report) {
  const [small, large] = [await uploadOf(20), await uploadOf(200)];
  const seconds = ({ ms, tests }: typeof small) =>
    `${(ms / 1000).toFixed(1)} s for ${tests.toLocaleString('en')} tests`;
  report('JUnit of 200 MB over 20 MB: time', large.ms / small.ms, 'x', `${seconds(large)} against ${seconds(small)}`);
  const memory = `${Math.round(large.megabytes)} MB against ${Math.round(small.megabytes)} MB`;
  report('JUnit of 200 MB over 20 MB: peak memory', large.megabytes / small.megabytes, 'x', memory);
}
