import { createHash } from 'node:crypto';
import { eventually } from '../support/eventually';
import { IS_THOROUGH } from '../support/requirements';
import { TestServer } from '../support/server';
import { beyondSqlite, EACH_ADAPTER, onShapes } from '../support/shapes';
import { manyTests, upload } from '../support/uploads';

const TESTS = IS_THOROUGH ? 1_000_000 : 200_000;
const digest = (text: string) => createHash('sha256').update(text).digest('hex');

onShapes(beyondSqlite(EACH_ADAPTER), (newStores) => {
  it(`stores an upload of ${TESTS} tests, which needs several parts, and reads it back`, async () => {
    const server = await TestServer.start({ environment: await newStores() });
    const { results, pathOf } = manyTests(TESTS);
    const sent = upload({ results });
    // A bot sends it once. A reader has to wait only if the answer says that it is queued.
    const { status } = (await server.upload(sent)).processing['test-results'];
    expect(status).toMatch(/^(ok|Queued)$/);
    if (status !== 'ok')
      await eventually(async () => expect(await server.rows('/api/results/layout')).toHaveLength(1), 240_000);

    expect(await server.rows('/api/results/layout')).toMatchObject([
      { stats: { tests_run: TESTS, tests_failed: TESTS / 1000 } },
    ]);
    for (const n of [0, 112_345, TESTS - 1]) {
      expect(await server.rows(`/api/results/layout/${pathOf(n)}`)).toMatchObject([{ time: n }]);
    }
    expect(await server.read('/api/failures/layout')).toContain(pathOf(TESTS - 1));
    const returned = await (await fetch(`${server.url}/api/upload`)).text();
    expect(digest(returned.split('"test_results":')[1]!)).toBe(digest(`${JSON.stringify(sent.test_results)}}]`));
    await server.stop();
  }, 300_000);
});
