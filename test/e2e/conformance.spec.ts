import { start } from '../support/processes';
import { describeWithShared, sharedFile } from '../support/requirements';
import { TestServer } from '../support/server';
import { ALL_SHAPES, onShapes } from '../support/shapes';

describeWithShared('conformance/run.mjs')("upstream's recorded answers", () => {
  onShapes(ALL_SHAPES, (newStores) => {
    it.each(['bots', 'webkit-history'])(
      'are all given in the %s scenario',
      async (scenario) => {
        const server = await TestServer.start({ environment: await newStores() });
        const args = [sharedFile('conformance/run.mjs'), server.url, sharedFile(`conformance/${scenario}.json.gz`)];
        const { code, stdout } = await start(process.execPath, args).ended;
        expect(stdout).toMatch(/^conformance: [1-9]\d+ passed, 0 failed\n$/);
        expect(code).toBe(0);
        await server.stop();
      },
      240_000,
    );
  });
});
