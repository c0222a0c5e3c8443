import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { eventually } from '../support/eventually';
import { IS_THOROUGH } from '../support/requirements';
import { TestServer } from '../support/server';
import { EACH_READ_STORE, onShapes } from '../support/shapes';
import { allAnswers, expectEveryRun, numberedRun, startUploading, STRICTER_RULES } from '../support/traffic';
import { manyTests } from '../support/uploads';

const KILLS = IS_THOROUGH ? 50 : 4;

/** Every fortieth run is large enough to go in as parts. */
const padding = manyTests(70_000).results;
function someRun(n: number) {
  const run = numberedRun(n);
  return n % 40 === 39
    ? { ...run, test_results: { ...run.test_results, results: { ...(run.test_results.results as object), padding } } }
    : run;
}

/** Keeps a rebuild or a rollback going, and tells when one is about to swap. */
async function keepRebuilding(server: TestServer, isOver: () => boolean, onNearSwap: () => void) {
  for (let asked = 0; !isOver(); await sleep(5)) {
    const [job] = (await server.get('/api/admin/rebuilds').catch(() => ({ body: [] }))).body;
    if (job?.state === 'running') onNearSwap();
    else if (job?.state !== 'waiting') {
      await server
        .post(
          '/api/admin/rebuilds',
          asked++ % 3 === 2 ? { rollback: true } : { rules: asked % 2 ? STRICTER_RULES : {} },
        )
        .catch(() => undefined);
    }
  }
}

onShapes(EACH_READ_STORE, (newStores) => {
  it(
    `keeps every accepted upload whole through ${KILLS} kills in uploads, rebuilds and swaps`,
    async () => {
      const server = await TestServer.start({ environment: await newStores() });
      const traffic = startUploading([server, server], someRun);
      let isOver = false;
      let onRunning = () => {};
      const rebuilding = keepRebuilding(
        server,
        () => isOver,
        () => onRunning(),
      );
      const moments = fc.sample(fc.noBias(fc.tuple(fc.boolean(), fc.integer({ min: 0, max: 900 }))), {
        seed: 10,
        numRuns: KILLS,
      });
      for (const [waitsForRebuild, delay] of moments) {
        if (waitsForRebuild) await new Promise<void>((running) => (onRunning = running));
        // A slow store could otherwise be killed every time before it has accepted anything.
        else await traffic.acceptsMore(4);
        await sleep(delay);
        await server.stop('SIGKILL');
        await server.start();
      }
      isOver = true;
      await Promise.all([rebuilding, traffic.stop()]);
      await eventually(async () => {
        const { lag, rebuild, set_aside } = await server.read('/api/admin/status');
        expect({ lag, set_aside, state: rebuild.state }).toEqual({
          lag: { behind: 0, unit: 'events' },
          set_aside: [],
          state: 'done',
        });
      }, 120_000);

      expect(traffic.accepted.length).toBeGreaterThan(KILLS);
      expect(traffic.refused.filter((status) => status !== 0)).toEqual([]);
      await expectEveryRun(server, traffic.accepted);
      const routes = [
        'results/layout?limit=100000',
        'failures/layout?limit=100000&collapsed=false',
        'layout/tests?test=new&limit=100000',
      ];
      const answers = await allAnswers(server, routes);
      await server.restart({ withoutReadModels: true });
      expect(await allAnswers(server, routes)).toEqual(answers);
      if (IS_THOROUGH) {
        const swaps = (await server.eventTypes()).filter((type) => type.startsWith('Rules')).length;
        process.stderr.write(`${KILLS} kills, ${traffic.accepted.length} uploads accepted, ${swaps} swaps\n`);
      }
    },
    200_000 + KILLS * 10_000,
  );
});
