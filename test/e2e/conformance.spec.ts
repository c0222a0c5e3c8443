import { start } from '../support/processes';
import { describeWithShared, IS_THOROUGH, sharedFile } from '../support/requirements';
import { TestServer } from '../support/server';
import { ALL_SHAPES, EACH_ADAPTER, onShapes, type Shape } from '../support/shapes';

const SCENARIOS: [string, Shape[]][] = [
  ['bots', IS_THOROUGH ? ALL_SHAPES : EACH_ADAPTER],
  ['webkit-history', IS_THOROUGH ? ALL_SHAPES : ['SQLite']],
];

describeWithShared('conformance/run.mjs')("upstream's recorded answers", () => {
  for (const [scenario, shapes] of SCENARIOS) {
    onShapes(shapes, (newStores) => {
      it(`are all given in the ${scenario} scenario`, async () => {
        const server = await TestServer.start({ environment: await newStores() });
        const args = [sharedFile('conformance/run.mjs'), server.url, sharedFile(`conformance/${scenario}.json.gz`)];
        const { code, stdout } = await start(process.execPath, args).ended;
        expect(stdout).toMatch(/^conformance: [1-9]\d+ passed, 0 failed\n$/);
        expect(code).toBe(0);
        await server.stop();
      }, 240_000);
    });
  }
});
