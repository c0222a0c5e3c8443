import { brotliCompressSync, gzipSync } from 'node:zlib';
import { scratchFile as file, scratchFolder } from '../support/cleanup';
import { eventually } from '../support/eventually';
import { TestServer } from '../support/server';
import { upload } from '../support/uploads';

const key = { RESULTS_SERVER_API_KEY: 'k' };
let server: TestServer;
beforeAll(async () => (server = await TestServer.start({ environment: { RESULTSDB_UPLOAD_KEYS: 'k' } })));

const lines = (suite: string, count = 3) =>
  Array.from({ length: count }, (_, at) => `${JSON.stringify(upload({ suite, at, results: { é: {} } }))}\n`).join('');

const parsed = (text: string) =>
  text
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));

it.each<[string, (text: string) => string | Buffer]>([
  ['plain.ndjson', (text) => text],
  ['unended.ndjson', (text) => text.trimEnd()],
  ['packed.gz', (text) => gzipSync(text)],
  ['packed.br', (text) => brotliCompressSync(text)],
  ['windows.ndjson', (text) => `\ufeff${text.replaceAll('\n', '\r\n\r\n')}`],
  ['classic-mac.ndjson', (text) => text.replaceAll('\n', '\r')],
  ['powershell.ndjson', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
  ['annotated.ndjson', (text) => `\`\`\`json\n# Monday\n${text}// The end\n\`\`\`\n`],
  [
    'annotated.json',
    (text) => `\`\`\`json\n# ${'-'.repeat(200)}\n[\n${text.trim().replaceAll('\n', ', // [a "\n')}]\n\`\`\``,
  ],
  ['list.json', (text) => JSON.stringify(parsed(text))],
  ['indented-list.json.gz', (text) => gzipSync(`\ufeff${JSON.stringify(parsed(text), null, 2)}`)],
  [
    'indented.json',
    (text) =>
      parsed(text)
        .map((one) => JSON.stringify(one, null, 2))
        .join('\n'),
  ],
])('imports %s', async (name, encode) => {
  const result = await server.cli(['import', file(name, encode(lines(name)))], key);
  expect(result).toMatchObject({ code: 0, stderr: '', stdout: expect.stringMatching(/^Imported 3 uploads in/) });
  expect(await server.rows(`/api/results/${name}/é`)).toHaveLength(3);
});

it('imports standard input', async () => {
  const { stdout } = await server.cli(['import', '-', '--json'], key, gzipSync(lines('piped')));
  expect(JSON.parse(stdout)).toEqual({ imported: 3, queued: 0, failed: [], notes: [] });
});

it('reports a bad line by number, goes on, and exits 1', async () => {
  const [first, , third] = lines('mixed').split('\n');
  const hostile = JSON.stringify(upload({ results: { '\u009b2J': 1 } }));
  const { code, stderr } = await server.cli(['import', file('a', `${first}\n\n{broken\n${hostile}\n${third}\n`)], key);
  expect(stderr.split('\n')).toEqual([
    expect.stringMatching(/line 3: .*not valid JSON/),
    expect.stringMatching(/line 4: .*\\u009b2J/),
    '',
  ]);
  expect(code).toBe(1);
  expect(await server.rows('/api/results/mixed')).toHaveLength(2);
});

it('names the bad item of a list, and goes on', async () => {
  const good = upload({ suite: 'items', timestamp: undefined });
  const { code, stderr, stdout } = await server.cli(
    ['import', file('a', JSON.stringify([good, 7, good])), '--json'],
    key,
  );
  expect({ code, stderr }).toEqual({ code: 1, stderr: expect.stringMatching(/line 1, item 2: /) });
  expect(JSON.parse(stdout)).toMatchObject({ imported: 2, failed: [{ line: 1, item: 2 }] });
});

it('mends NaN and a trailing comma, and says so', async () => {
  const lax = lines('lax', 1).replace('"é":{}', '"é":{"time":NaN},');
  const result = await server.cli(['import', file('a', lax)], key);
  expect(result).toMatchObject({ code: 0, stdout: expect.stringMatching(/line 1: It has NaN.*ends in a comma/) });
  expect(await server.rows('/api/results/lax/é')).toHaveLength(1);
});

it('adds nothing when run twice, even for a line without a timestamp', async () => {
  const path = file('a', lines('twice') + JSON.stringify(upload({ suite: 'twice', timestamp: undefined })));
  await server.run(['import', path], key);
  const before = await server.eventTypes();
  const second = Math.ceil(Date.now() / 1000);
  await eventually(() => expect(Date.now() / 1000).toBeGreaterThan(second));
  expect((await server.cli(['import', path], key)).code).toBe(0);
  expect(await server.eventTypes()).toEqual(before);
  expect(await server.rows('/api/results/twice')).toHaveLength(4);
});

it.each<[string, () => string[], RegExp, object?]>([
  ['a missing file', () => ['nowhere.ndjson'], /Cannot read nowhere.ndjson: there is no such file/],
  ['a folder', () => [scratchFolder()], /it is a folder/],
  ['a cut-off list', () => [file('a', JSON.stringify([upload()]).slice(0, -1))], /after line 1: .*It is cut off/],
  ['an empty list', () => [file('a', '[]')], /holds no uploads/],
  ['an empty file', () => [file('a', '\n')], /holds no uploads/],
  ['a cut-off gzip file', () => [file('a.gz', gzipSync(lines('cut', 50)).subarray(0, -40))], /cut off/],
  ['a cut-off brotli file', () => [file('a.br', brotliCompressSync(lines('cut', 50)).subarray(0, -40))], /cut off/],
  ['a wrong key', () => [file('a', lines('s'))], /RESULTS_SERVER_API_KEY/, { RESULTS_SERVER_API_KEY: 'wrong' }],
  ['an address without a scheme', () => [file('a', lines('s')), '--server', 'localhost:5000'], /--server must be/],
])('stops with one line and exit 2 on %s', async (_, args, cause, environment = key) => {
  const { code, stderr } = await server.cli(['import', ...args()], { ...environment });
  expect(stderr.split('\n')).toEqual([expect.stringMatching(cause), '']);
  expect(code).toBe(2);
});

it('says so when the server is not there', async () => {
  await server.stop();
  const result = await server.cli(['import', file('a', lines('s'))], key);
  expect(result).toMatchObject({ code: 2, stderr: expect.stringContaining(`Cannot reach ${server.url}`) });
});
