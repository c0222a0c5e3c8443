import type { Page } from 'playwright-core';
import { accessibilityFaults, describeWithBrowser, newPage, openPage } from '../support/browser';
import { scratchFile } from '../support/cleanup';
import { TestServer } from '../support/server';
import { commit, T0, upload } from '../support/uploads';

const FAIL = { actual: 'FAIL' };

/** Picks the newest dot of a timeline, and returns the name of its mark. */
async function pickNewestDot(page: Page) {
  await page.getByRole('application').press('End');
  return page.locator('.selection .mark').getAttribute('aria-label');
}

describeWithBrowser("the dashboard's answer for a commit", () => {
  it('is green once a failed run has been re-run green', async () => {
    const server = await TestServer.start();
    await server.upload(upload({ results: { a: {}, b: {} } }), upload({ at: 2, results: { a: FAIL, b: {} } }));
    const { page, errors } = await newPage();
    await openPage(page, server.url);
    await page.getByText('No: 1 of 1 latest run failed').waitFor();
    await server.upload(upload({ at: 2, timestamp: T0 + 999, results: { a: {}, b: {} } }));
    await page.getByText('Yes: every latest run passed').waitFor();

    await page.getByRole('link', { name: '2 results, none failing' }).click();
    await page.getByText('2 results, none failing, in 2 runs').waitFor();
    await page.getByText('1 test failed at first, and passed on a re-run').waitFor();
    expect(await page.getByText('1 failing test').count()).toBe(0);
    expect(await accessibilityFaults(page)).toEqual([]);

    await openPage(page, `${server.url}/suites`);
    expect(await pickNewestDot(page)).toBe('Passed');
    await page.getByText('1 failed of 2').waitFor();
    await page.getByText('2 runs selected').waitFor();

    await openPage(page, `${server.url}/?suite=layout&test=a`);
    expect(await pickNewestDot(page)).toBe('Passed on a retry');
    await page.getByText('FAIL, replaced by a re-run').waitFor();
    expect(errors).toEqual([]);
  });

  it('is unclear when a report says that its run went wrong', async () => {
    const server = await TestServer.start();
    const report = scratchFile('junit.xml', '<testsuite name="s" errors="1"><testcase name="t"/></testsuite>');
    const commit = ['--repository', 'app', '--branch', 'main', '--commit', 'a'.repeat(40), '--commit-time', `${T0}`];
    await server.run(['upload', report, '--suite', 'unit', ...commit]);
    const { page, errors } = await newPage();
    await openPage(page, server.url);
    await page.getByText('Unclear: something went wrong outside the tests').waitFor();
    expect(errors).toEqual([]);
  });

  it('lets a new image take over from one that was red', async () => {
    const server = await TestServer.start();
    await server.upload(
      upload({ at: 1, results: { a: FAIL }, configuration: { version: '22.4' } }),
      upload({ at: 2, results: { a: {} }, configuration: { version: '24.4' } }),
    );
    const { page } = await newPage();
    await openPage(page, server.url);
    await page.getByText('Yes: every latest run passed').waitFor();
    expect(await page.locator('.tile', { hasText: 'Retired' }).count()).toBe(1);
  });

  it('is unclear until a shard that was failing has reported', async () => {
    const server = await TestServer.start();
    const shards = (at: number) => [
      upload({ at, results: { 'one/a': {}, 'one/b': {} } }),
      upload({ at, timestamp: T0 + at * 60 + 40, results: { 'two/c': at > 1 ? FAIL : {}, 'two/d': {} } }),
    ];
    await server.upload(...shards(1), ...shards(2), shards(3)[0]);
    const { page, errors } = await newPage();
    await openPage(page, server.url);
    await page.getByText('Unclear: a shard that was failing has not reported').waitFor();
    await page.getByText('Waiting for 1 test that failed last time').waitFor();
    expect(await accessibilityFaults(page)).toEqual([]);
    await server.upload(shards(3)[1]);
    await page.getByText('1 of 4 failing').waitFor();

    await openPage(page, `${server.url}/suites?sub_suite=two`);
    expect(await pickNewestDot(page)).toBe('Failed');
    await page.getByText('1 failed of 2').waitFor();
    expect(errors).toEqual([]);
  });

  it('shows an outage once, though it is a regression too', async () => {
    const server = await TestServer.start();
    const message = "ModuleNotFoundError: No module named 'money'";
    const run = (at: number, result: object) =>
      upload({
        at,
        commits: [commit(at, { message: `Change ${at}` })],
        results: Object.fromEntries([...'abcdefgh'].map((name) => [name, result])),
      });
    await server.upload(run(1, {}), run(2, {}), run(3, { ...FAIL, message }), run(4, { ...FAIL, message }));
    expect(await server.read('/api/regressions/layout')).toMatchObject([{ outage: true }]);
    const { page, errors } = await newPage();
    for (const path of ['', 'regressions']) {
      await openPage(page, `${server.url}/${path}`);
      expect(await page.locator('.concern, .outage, .regression').allInnerTexts()).toEqual([
        expect.stringMatching(
          /8 tests in 2 runs[^]*No module named[^]*could not be built or imported[^]*1 suspect[^]*Change 3/,
        ),
      ]);
      expect(await accessibilityFaults(page)).toEqual([]);
    }
    await openPage(page, `${server.url}/investigate`);
    const rows = page.getByRole('group', { name: 'Failures of layout' }).locator('tbody tr');
    expect(await rows.allInnerTexts()).toEqual([expect.stringMatching(/Cannot tell[^]*No module named[^]*8 tests/)]);
    await page.getByRole('button', { name: 'Show its 8 tests' }).click();
    await rows.nth(8).waitFor();

    await openPage(page, server.url);
    await page.locator('.concern').waitFor();
    await server.upload(run(5, {}));
    await page.getByText('Nothing needs attention').waitFor();
    await openPage(page, `${server.url}/regressions`);
    await page.getByText('None is open').waitFor();
    expect(await page.locator('.outage').count()).toBe(0);
    await page.getByText('1 fixed or closed').click();
    await page.locator('.outage').waitFor();
    await openPage(page, `${server.url}/regressions?status=fixed`);
    expect(await page.locator('.card .badge').allInnerTexts()).toEqual(['Closed']);
    expect(errors).toEqual([]);
  });

  it("goes on with a renamed test's history, and its logs", async () => {
    const server = await TestServer.start();
    await server.upload(
      upload({ results: { a: {}, adds_totals: { ...FAIL, log: 'The old log' } } }),
      upload({ at: 2, results: { a: {}, adds_all_totals: {} } }),
    );
    const { page, errors } = await newPage();
    await openPage(page, `${server.url}/?suite=layout&test=adds_all_totals`);
    await page.getByText('It was formerly called adds_totals').waitFor();
    await pickNewestDot(page);
    await page.keyboard.press('Home');
    await page.getByText('FAIL, as adds_totals').waitFor();
    await page.getByText('Log', { exact: true }).click();
    await page.getByText('The old log').waitFor();
    expect(errors).toEqual([]);
  });

  it('says when a test came in failing, when no commit is to blame, and when a suspect is unknown', async () => {
    const server = await TestServer.start();
    const hashOf = (at: number) => at.toString(16).repeat(40);
    const run = (at: number, later = 0) =>
      upload({
        timestamp: T0 + at * 60 + later,
        commits: [commit(at, { revision: undefined, hash: hashOf(at), parents: [hashOf(at - 1)] })],
        results: { a: {}, b: {}, c: {}, rots: at + later > 8 ? FAIL : {}, ...(at > 4 && { fresh: FAIL }) },
      });
    await server.upload(...[1, 2, 3, 5, 6, 7, 8].map((at) => run(at)), run(8, 30), ...[9, 10, 11].map((at) => run(at)));
    const { page, errors } = await newPage();
    await openPage(page, `${server.url}/regressions`);
    expect(await page.locator('.regression').allInnerTexts()).toEqual([
      expect.stringMatching(/rots[^]*no change in the code/),
      expect.stringMatching(/came in failing[^]*2 suspects, and some may be missing[^]*444444444444 Never tested/),
    ]);
    expect(errors).toEqual([]);
  });

  it('tells a skipped test from a removed one', async () => {
    const server = await TestServer.start();
    const others = { a: {}, b: {}, c: {}, d: {} };
    for (let at = 1; at <= 14; at++) {
      const broken = {
        ...(at < 9 && { skips: at > 3 ? FAIL : {}, goes: at > 4 ? { ...FAIL, message: 'No luck' } : {} }),
      };
      await server.upload({ ...upload({ at, results: { ...others, ...broken } }), skipped: at < 9 ? [] : ['skips'] });
    }
    const { page, errors } = await newPage();
    await openPage(page, `${server.url}/?suite=layout&test=skips`);
    expect(await pickNewestDot(page)).toBe('Skipped');
    await page.getByText('Silenced').waitFor();
    expect(await accessibilityFaults(page)).toEqual([]);

    await openPage(page, `${server.url}/compare?base_ref=r1002`);
    expect(await page.locator('.change .badge').allInnerTexts()).toEqual(['Removed: 1', 'Skipped: 1']);

    await openPage(page, `${server.url}/regressions`);
    await page.getByLabel('Status').selectOption({ label: 'Closed, as removed' });
    await page.getByText('Silenced').waitFor({ state: 'detached' });
    expect(await page.locator('.regression').innerText()).toMatch(/Closed, as removed[^]*goes \(removed\)[^]*No luck/);
    expect(errors).toEqual([]);
  });
});
