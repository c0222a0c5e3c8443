import { createReadStream } from 'node:fs';
import { createInterface } from 'node:readline';
import { createBrotliDecompress } from 'node:zlib';
import { scratchFile } from '../support/cleanup';
import { describeWithShared, IS_THOROUGH, sharedFile } from '../support/requirements';
import { TestServer } from '../support/server';
import { ALL_SHAPES, EACH_READ_STORE, onShapes } from '../support/shapes';
import { allAnswers, expectEveryRun, startUploading, STRICTER_RULES } from '../support/traffic';

const HISTORY = 'samples/webkit-history/uploads.ndjson.br';
const ALL_RUNS = 'results/layout-tests?recent=false&limit=100000';
const ROUTES = [
  ALL_RUNS,
  'failures/layout-tests?recent=false&unexpected=false',
  'failures/layout-tests?recent=false&collapsed=false&limit=20',
  'results/layout-tests/accessibility/aria-combobox-hierarchy.html?recent=false',
  'results-summary/layout-tests/accessibility/aria-combobox-hierarchy.html?recent=false&ref=r269596',
];

/** The conformance test sends all of these uploads in every run, so an ordinary run imports and replays only the first. */
const IMPORTED = IS_THOROUGH ? { runs: 1207, results: 10_291_033 } : { runs: 150, results: 1_307_202 };

async function firstUploads(count: number) {
  const packed = createReadStream(sharedFile(HISTORY));
  const lines: string[] = [];
  for await (const line of createInterface(packed.pipe(createBrotliDecompress())))
    if (lines.push(line) === count) break;
  packed.destroy();
  return scratchFile('uploads.ndjson', lines.join('\n'));
}

async function succeed(server: TestServer, ...args: string[]) {
  expect(await server.cli(args)).toMatchObject({ code: 0 });
}

const total = async (server: TestServer, count: string) =>
  (await server.rows(`/api/${ALL_RUNS}`)).reduce((sum, { stats }) => sum + stats[count], 0);

describeWithShared(HISTORY)("five weeks of WebKit's bots", () => {
  onShapes(IS_THOROUGH ? ALL_SHAPES : ['SQLite'], (newStores) => {
    it('import, and are the same after a restart and after a replay', async () => {
      const server = await TestServer.start({ environment: await newStores() });
      await succeed(server, 'import', IS_THOROUGH ? sharedFile(HISTORY) : await firstUploads(IMPORTED.runs));
      expect(await server.rows(`/api/${ALL_RUNS}`)).toHaveLength(IMPORTED.runs);
      expect(await total(server, 'tests_run')).toBe(IMPORTED.results);
      const answers = await allAnswers(server, ROUTES);

      await server.restart();
      expect(await allAnswers(server, ROUTES)).toEqual(answers);
      await server.restart({ withoutReadModels: true });
      expect(await allAnswers(server, ROUTES)).toEqual(answers);
      await server.stop();
    }, 400_000);
  });

  onShapes(IS_THOROUGH ? EACH_READ_STORE : [], (newStores) => {
    it('change their rules and go back, under traffic', async () => {
      const rules = scratchFile('rules.json', JSON.stringify(STRICTER_RULES));
      const [server, fromTheStart] = [
        await TestServer.start({ environment: await newStores() }),
        await TestServer.start(),
      ];
      await succeed(fromTheStart, 'rebuild', '--rules', rules);
      await Promise.all([server, fromTheStart].map((each) => succeed(each, 'import', sharedFile(HISTORY))));
      const [before, after] = [await allAnswers(server, ROUTES), await allAnswers(fromTheStart, ROUTES)];
      const totals = [await total(server, 'tests_failed'), await total(fromTheStart, 'tests_failed')];

      for (const [args, expected] of [
        [['--rules', rules], after],
        [['--rollback'], before],
      ] as const) {
        const traffic = startUploading([server]);
        const seen = new Set<number>();
        let isOver = false;
        const rebuilding = succeed(server, 'rebuild', ...args).finally(() => (isOver = true));
        while (!isOver) seen.add(await total(server, 'tests_failed'));
        await Promise.all([rebuilding, traffic.stop()]);
        expect(totals).toEqual(expect.arrayContaining([...seen]));
        expect(traffic.refused).toEqual([]);
        await expectEveryRun(server, traffic.accepted);
        expect(await allAnswers(server, ROUTES)).toEqual(expected);
        await server.restart({ withoutReadModels: true });
        expect(await allAnswers(server, ROUTES)).toEqual(expected);
      }
      expect(totals[1]).toBeGreaterThan(totals[0]);
      await Promise.all([server.stop(), fromTheStart.stop()]);
    }, 600_000);
  });
});
