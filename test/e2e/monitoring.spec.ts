import { eventually } from '../support/eventually';
import { TestServer } from '../support/server';
import { upload } from '../support/uploads';

it('logs each write and refusal under its request id, and no query', async () => {
  const server = await TestServer.start();
  const own = await server.post('/api/upload', upload(), { 'x-request-id': 'from-the-proxy' });
  const refused = await server.get('/api/suites?api_key=secret', { 'x-request-id': 'not "an" id' });
  await server.read('/api/suites');
  const { stderr } = await server.stop();
  const lines = stderr
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  expect(own.headers.get('x-request-id')).toBe('from-the-proxy');
  expect(lines.filter(({ msg }) => msg === 'request')).toMatchObject([
    { reqId: 'from-the-proxy', method: 'POST', path: '/api/upload', status: 200 },
    {
      reqId: refused.headers.get('x-request-id'),
      path: '/api/suites',
      status: 400,
      error: expect.stringContaining('Unknown query'),
    },
  ]);
  expect(stderr).not.toMatch(/secret|"an"/);
});

it('gives metrics of ingest, latency, lag and set-aside uploads', async () => {
  const server = await TestServer.start();
  await server.upload(upload({ at: 1 }), upload({ at: 2 }));
  await eventually(async () =>
    expect((await server.read('/metrics')).split('\n')).toEqual(
      expect.arrayContaining([
        'resultsdb_uploads_total 2',
        'resultsdb_ready 1',
        'resultsdb_set_aside_uploads 0',
        'resultsdb_projection_lag{unit="events"} 0',
        'resultsdb_http_request_duration_seconds_count{method="POST",route="/api/upload",status="200"} 2',
      ]),
    ),
  );
});

it('is live, and has metrics, while it cannot serve reads', async () => {
  const server = await TestServer.start({ args: ['--role', 'api'] });
  expect([(await server.get('/__live')).status, (await server.get('/__health')).status]).toEqual([200, 503]);
  expect(await server.read('/metrics')).toMatch(/^resultsdb_ready 0$/m);
});
