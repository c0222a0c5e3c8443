import { brotliCompressSync, gzipSync } from 'node:zlib';
import { MAX_APPEND_BYTES, sizeOf } from '@libs/event-log/event-log';
import { eventually } from '../support/eventually';
import { TestServer } from '../support/server';
import { commit, manyTests, T0, upload, uuidOf } from '../support/uploads';

describe('the log', () => {
  let server: TestServer;
  beforeEach(async () => (server = await TestServer.start()));
  afterEach(() => server.stop());

  it('records the commit, the upload and its processing, each with a schema version', async () => {
    const { 'sub-suite-results': _, ...processing } = (await server.upload(upload())).processing;
    await server.stop();
    const [registered, received, processed, ...rest] = await server.events();
    expect(registered).toMatchObject({
      type: 'CommitRegistered',
      schemaVersion: 2,
      event: { data: { commit: commit(1) } },
    });
    expect(received).toMatchObject({ type: 'UploadReceived', schemaVersion: 2, event: { data: { suite: 'layout' } } });
    expect(processed).toMatchObject({ type: 'UploadProcessed', schemaVersion: 1, stream: received!.stream });
    expect(processed!.event.data).toMatchObject({ causeId: received!.id, processing });
    expect(rest).toEqual([]);
  });

  it('gains nothing from the same upload again, even at the same moment or with another key', async () => {
    await Promise.all(Array.from({ length: 8 }, (_, n) => server.upload({ ...upload(), api_key: `key-${n}` })));
    await server.upload(upload());
    expect(await server.eventTypes()).toEqual(['CommitRegistered', 'UploadReceived']);
  });

  it('gains nothing from a replay', async () => {
    await server.upload(upload({ at: 1 }), upload({ at: 2 }));
    await server.stop();
    const before = await server.eventTypes({ except: '' });
    await server.start();
    await server.restart({ withoutReadModels: true });
    await server.stop();
    expect(await server.eventTypes({ except: '' })).toEqual(before);
  });

  it('lets a body win again after another replaced it', async () => {
    const [first, second] = ['FAIL', 'CRASH'].map((actual) => upload({ results: { t: { actual } } }));
    await server.upload(first, second, first);
    expect(await server.rows('/api/results/layout/t')).toMatchObject([{ actual: 'FAIL' }]);
  });

  it('takes a large body and a large commit in parts, and gives them back', async () => {
    const { results, pathOf } = manyTests(200_000);
    const sent = upload({ results, commits: [commit(1, { message: 'long '.repeat(400_000) })] });
    await server.upload(sent);
    const records = await server.events();
    expect(records.filter(({ type }) => type === 'PartStored').length).toBeGreaterThan(6);
    expect(Math.max(...records.map(sizeOf))).toBeLessThanOrEqual(MAX_APPEND_BYTES);

    await server.restart({ withoutReadModels: true });
    const [stored] = await server.read('/api/upload');
    expect(JSON.stringify([stored.commits, stored.test_results])).toBe(
      JSON.stringify([sent.commits, sent.test_results]),
    );
    expect(await server.rows(`/api/results/layout/${pathOf(199_999)}`)).toMatchObject([
      { actual: 'TEXT', time: 199_999 },
    ]);
    expect(await server.read('/api/failures/layout')).toHaveLength(200);
  });

  it('is what reprocessing goes through', async () => {
    await server.upload(upload({ at: 1 }), upload({ at: 2 }));
    const before = await server.read('/api/results/layout');
    const { body } = await server.post('/api/upload/process?suite=layout&limit=1');
    expect(body).toMatchObject([
      { suite: 'layout', commits: [commit(2)], processing: { 'test-results': { status: 'ok' } } },
    ]);
    expect(body[0]).not.toHaveProperty('test_results');
    expect(await server.read('/api/results/layout')).toEqual(before);
    await eventually(async () => {
      const events = await server.events();
      const request = events.find(({ type }) => type === 'ReprocessingRequested');
      expect(events.at(-1)).toMatchObject({ type: 'UploadProcessed', event: { data: { causeId: request!.id } } });
    });
    expect((await server.post('/api/upload/process?suite=none')).status).toBe(404);
  });
});

describe('an upload', () => {
  let server: TestServer;
  beforeAll(async () => (server = await TestServer.start()));

  const json = JSON.stringify(upload({ suite: 'SUITE', results: { 'é.html': { actual: 'FAIL' } } }));
  it.each<[string, (text: string) => Buffer, Record<string, string>?]>([
    ['a trailing newline and NUL', (text) => Buffer.from(`${text}\n\0`)],
    ['a byte-order mark', (text) => Buffer.from(`\ufeff${text}`)],
    ['UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['big-endian UTF-16 without a mark', (text) => Buffer.from(text, 'utf16le').swap16()],
    ['indentation and CRLF', (text) => Buffer.from(JSON.stringify(JSON.parse(text), null, 2).replaceAll('\n', '\r\n'))],
    ['escapes', (text) => Buffer.from(text.replace('é', '\\u00e9').replace('"actual"', '"\\u0061ctual"'))],
    ['gzip', (text) => gzipSync(text), { 'content-encoding': 'gzip' }],
    ['brotli', (text) => brotliCompressSync(text), { 'content-encoding': 'br' }],
    ['a nonsensical content type', (text) => Buffer.from(text), { 'content-type': ';;' }],
  ])('is read with %s', async (suite, encode, headers = {}) => {
    expect((await server.post('/api/upload', encode(json.replace('SUITE', suite)), headers)).status).toBe(200);
    expect(await server.read(`/api/failures/${suite}`)).toEqual(['é.html']);
  });

  it("keeps a test's other keys, but not its log or a uuid of its own", async () => {
    const leaf = { actual: 'PASS TEXT', time: 1.25, modifiers: ['slow'], uuid: 1, log: 'output' };
    await server.upload(upload({ suite: 'extras', results: { actual: { t: leaf } } }));
    expect(await server.rows('/api/results/extras/actual/t')).toEqual([
      {
        uuid: uuidOf(1),
        start_time: T0 + 90,
        actual: 'TEXT PASS',
        expected: 'PASS',
        time: 1.25,
        modifiers: ['slow'],
        has_log: true,
      },
    ]);
  });

  it('may call a test anything', async () => {
    const names = [
      '__proto__',
      'constructor',
      '$set',
      'a.b',
      '100%',
      'a?b#c',
      'Outer$23',
      'nul\0',
      '😀',
      'a//b',
      ' ',
      'x'.repeat(9000),
    ];
    await server.upload(
      upload({ suite: 'names', results: Object.fromEntries(names.map((name) => [name, { actual: 'FAIL' }])) }),
    );
    expect((await server.read('/api/failures/names')).sort()).toEqual(names.toSorted());
    for (const path of [...names.map(encodeURIComponent), 'a$3Fb$23c', '100%']) {
      expect(await server.rows(`/api/results/names/${path}`)).toHaveLength(1);
    }
    expect(await server.rows('/api/results/names%2Fa.b')).toHaveLength(1);
  });

  it('is told when two tests have one name', async () => {
    const { processing } = await server.upload(
      upload({ suite: 'twice', results: { 'a/b': {}, a: { b: { actual: 'FAIL' } } } }),
    );
    expect(processing['test-results'].description).toContain('"a/b"');
    expect(await server.rows('/api/results/twice/a/b')).toMatchObject([{ actual: 'FAIL' }]);
  });

  it('may name a known commit by its hash alone', async () => {
    await server.register(commit(7, { hash: 'ABCDEF01' }));
    await server.upload(upload({ suite: 'partial', commits: [{ repository_id: 'webkit', id: 'abcdef01' }] }));
    expect(await server.read('/api/upload?suite=partial')).toMatchObject([
      { commits: [commit(7, { hash: 'abcdef01' })] },
    ]);
  });

  it('may have no tests, and no timestamp', async () => {
    await server.upload(upload({ suite: 'empty', results: {}, timestamp: undefined }));
    const [run] = await server.rows('/api/results/empty');
    expect(run.stats.tests_run).toBe(0);
    expect(Math.abs(run.start_time - Date.now() / 1000)).toBeLessThan(60);
  });

  it('without a timestamp never replaces another by arriving in the same second', async () => {
    const runs = [1, 2, 3, 4].map((n) =>
      upload({ suite: 'timeless', timestamp: undefined, results: { [n]: { actual: 'FAIL' } } }),
    );
    await Promise.all(runs.map((run) => server.upload(run)));
    expect(await server.read('/api/failures/timeless')).toEqual(['1', '2', '3', '4']);
  });

  it('comes back as it was sent, wherever its key was', async () => {
    const { test_results } = upload();
    await server.upload({ api_key: 'k', ...upload({ suite: 'key-first' }) });
    expect(await server.read('/api/upload?suite=key-first')).toEqual([expect.objectContaining({ test_results })]);
  });

  it('cannot redirect to a script, or put a line break in a header', async () => {
    await server.upload(
      upload({ suite: 'script', details: { link: 'javascript:alert(1)' } }),
      upload({ suite: 'break', details: { link: 'https://ci.test/é\r\nSet-Cookie: a=b' } }),
    );
    expect((await server.get('/urls/build?suite=script')).status).toBe(404);
    const { status, headers } = await server.get('/urls/build?suite=break');
    expect([status, headers.get('location')]).toEqual([302, 'https://ci.test/%C3%A9Set-Cookie:%20a=b']);
  });
});
