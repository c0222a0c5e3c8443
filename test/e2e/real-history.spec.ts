import { describeWithShared, sharedFile } from '../support/requirements';
import { TestServer } from '../support/server';
import { EACH_ADAPTER, onShapes } from '../support/shapes';

const HISTORY = 'samples/webkit-history/uploads.ndjson.br';

describeWithShared(HISTORY)("five weeks of WebKit's bots", () => {
  onShapes(EACH_ADAPTER, (newStores) => {
    it('import whole, and are the same after a restart and after a replay', async () => {
      const server = await TestServer.start({ environment: await newStores() });
      expect(await server.cli(['import', sharedFile(HISTORY)])).toMatchObject({ code: 0, stderr: '' });
      const allRuns = () => server.rows('/api/results/layout-tests?recent=false&limit=100000');
      const runs = await allRuns();
      expect(runs).toHaveLength(1207);
      expect(runs.reduce((sum, { stats }) => sum + stats.tests_run, 0)).toBe(10_291_033);

      await server.restart();
      expect(await allRuns()).toEqual(runs);
      await server.restart({ withoutReadModels: true });
      expect(await allRuns()).toEqual(runs);
    }, 400_000);
  });
});
