import { brotliCompressSync, gzipSync } from 'node:zlib';
import { readRules } from '@libs/domain/classification/read-rules';
import { readJsonFile } from '../../apps/cli/files';
import { scratchFile } from '../support/cleanup';
import { FAILS, junit } from '../support/junit';
import { TestServer } from '../support/server';
import { EACH_READ_STORE, onShapes } from '../support/shapes';
import { commit, T0, upload } from '../support/uploads';

const SAVINGS: [string, (text: string) => Buffer][] = [
  ['a byte-order mark', (text) => Buffer.from(`\ufeff${text}`)],
  ['UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
  ['CRLF, blank lines and a NUL', (text) => Buffer.from(`\r\n${text.replaceAll('\n', '\r\n')}\r\n\r\n\0`)],
  ['gzip', (text) => gzipSync(text)],
  ['brotli', (text) => brotliCompressSync(text)],
];

describe('input as people save it', () => {
  let server: TestServer;
  beforeAll(async () => (server = await TestServer.start()));

  it.each(SAVINGS)('is read right with %s, whatever it is called', async (suite, save) => {
    const run = (name: string) =>
      JSON.stringify(upload({ suite, configuration: { style: name }, results: { [name]: { actual: 'FAIL' } } }));
    const report = `/api/upload/report?suite=${encodeURIComponent(suite)}&repository=r&branch=main&commit=ab&commit_time=5`;
    await server.request('/api/upload', { method: 'POST', body: new Uint8Array(save(run('é upload'))) });
    await server.post(report, save(junit({ 'é report': FAILS })), {
      'content-type': 'application/x-www-form-urlencoded',
    });
    await server.run(['import', scratchFile('lines', save(`${run('é line 1')}\n${run('é line 2')}\n`))]);
    expect(await server.read(`/api/failures/${encodeURIComponent(suite)}`)).toEqual([
      'c/é report',
      'é line 1',
      'é line 2',
      'é upload',
    ]);
    expect(await readJsonFile(scratchFile('rules', save('{\n"aliases": {"É": "FAIL"}\n}')), readRules)).toMatchObject({
      aliases: { É: 'FAIL' },
    });
  });

  it('is told when a time is in milliseconds', async () => {
    const answers = [
      await server.post('/api/upload', upload({ timestamp: T0 * 1000 })),
      await server.post('/api/commits', commit(1, { timestamp: T0 * 1000 })),
      await server.get(`/api/results/layout?after_time=${T0 * 1000}`),
      await server.get(`/api/commits?before_timestamp=${T0 * 1000}`),
    ];
    expect(answers.map(({ body }) => body.description)).toEqual(Array(4).fill(expect.stringContaining('milliseconds')));
  });
});

onShapes(EACH_READ_STORE, (newStores) => {
  it('takes any text as the name of a test', async () => {
    const names = [
      '__proto__',
      'constructor',
      '$set',
      'a.b',
      '%',
      '%41',
      '?',
      '#',
      'a b+c',
      '😀\u202e',
      '\u001b[2J',
      'nul\0',
    ];
    const server = await TestServer.start({ environment: await newStores() });
    await server.upload(
      upload({ results: Object.fromEntries(names.map((name, time) => [name, { actual: 'FAIL', time }])) }),
    );
    expect((await server.read('/api/failures/layout')).sort()).toEqual(names.toSorted());
    for (const [time, name] of names.entries()) {
      expect(await server.rows(`/api/results/layout/${encodeURIComponent(name)}`)).toMatchObject([{ time }]);
      expect((await server.read(`/api/search?q=${encodeURIComponent(name)}`))[0].test).toBe(name);
    }
    const [{ failures }] = await server.read('/api/investigate/layout');
    expect(failures.map(({ test, verdict }: any) => [test, verdict])).toEqual(names.map((name) => [name, 'new']));
    const { code, stdout } = await server.cli(['failures']);
    expect([code, stdout.match(/^ +FAIL /gm)?.length]).toEqual([1, names.length]);
    expect(stdout).not.toMatch(/[^\P{Cc}\n]|\u202e/u);
  });
});
