import { describeWithBrowser, newPage, openPage } from '../support/browser';
import { scratchFile, scratchFolder } from '../support/cleanup';
import { eventually } from '../support/eventually';
import { TestServer } from '../support/server';
import { EventStoreStandIn } from '../support/servers/stand-in';
import { bareEvent } from '../support/servers/stand-in-store';
import { upload } from '../support/uploads';

const CAUSE = 'A part of the server is missing';
const run = (at: number, actual: string) => upload({ at, results: { t: { actual }, u: {}, v: {} } });

// The tests follow one another, since a stall takes seconds to bring about.
let log: EventStoreStandIn;
let server: TestServer;
let queued: Promise<unknown>;
const check = (actual: string) =>
  server.cli(
    ['check', scratchFile('run.json', JSON.stringify(run(9, actual))), '--json'],
    {},
    undefined,
    scratchFolder(),
  );

beforeAll(async () => {
  log = await EventStoreStandIn.start();
  server = await TestServer.start({ environment: { RESULTSDB_EVENTSTORE_URL: log.url } });
  await server.upload(run(1, 'PASS'));
  log.subscriptionError = CAUSE;
  log.endSubscriptionsCleanly();
  queued = server.upload(run(2, 'FAIL'));
  await eventually(() => expect(server.process.output.stderr).toContain(CAUSE));
});

describe('while the log ends every subscription with an error', () => {
  it('gives the cause in the health check and the status, and no verdict', async () => {
    await eventually(async () =>
      expect(await server.get('/__health')).toMatchObject({ status: 503, body: expect.stringContaining(CAUSE) }),
    );
    const [status, ...checks] = await Promise.all([server.cli(['status']), check('PASS'), check('FAIL')]);
    expect(status).toMatchObject({ code: 1, stdout: expect.stringMatching(`Problem: .*${CAUSE}`) });
    for (const { code, stdout } of checks) {
      expect(JSON.parse(stdout)).toMatchObject({ outcome: 'unsure' });
      expect([code, JSON.parse(stdout).warnings[0]]).toEqual([2, expect.stringContaining(CAUSE)]);
    }
    expect(server.process.output.stderr.match(/"msg":"Projection has paused/g)).toHaveLength(1);
  });
});

describeWithBrowser('the dashboard', () => {
  it('gives the cause, and does not call the tree green', async () => {
    const { page } = await newPage();
    await openPage(page, server.url);
    expect(await page.getByRole('alert').textContent()).toContain(CAUSE);
    await eventually(async () =>
      expect(await page.locator('.headline').textContent()).toMatch(/^Unclear: .* may be missing/),
    );
    await page.close();
  });
});

describe('once the log works again', () => {
  it('catches up past an unreadable event, reports that, and judges again', async () => {
    log.store.append('resultsdb.stray', -1, [bareEvent('OrderPlaced', {})]);
    log.subscriptionError = undefined;
    await Promise.all([queued, server.healthy()]);
    expect(await server.read('/api/freshness')).toEqual({});
    expect(await check('PASS')).toMatchObject({ code: 0 });
    const setAside = 'Event 0 of stream stray is set aside';
    expect((await server.read('/api/admin/status')).problems).toContainEqual(expect.stringContaining(setAside));
    expect(server.process.output.stderr).toContain(setAside);
    expect(await server.read('/metrics')).toMatch(/^resultsdb_set_aside_events 1$/m);
  });
});
