import { accessibilityFaults, describeWithBrowser, newPage, openPage } from '../support/browser';
import { eventually } from '../support/eventually';
import { TestServer } from '../support/server';
import { commit, T0, upload, uuidOf } from '../support/uploads';

const hashOf = (at: number) => at.toString(16).padStart(2, '0').repeat(20);
const shopCommit = (at: number) => commit(at, { repository_id: 'shop', revision: undefined, hash: hashOf(at) });
const failure = (message: string) => ({ actual: 'FAIL', message });
const MARKUP = '<img src=x>';

/** Three tests break at 17, for two causes. Two more fail on the last commit alone, and one flakes early on. */
function shopRun(at: number) {
  const results = {
    ...Object.fromEntries([...'abcdefghijklmnop'].map((name) => [`steady/${name}`, { time: at }])),
    'cart/adds': at >= 17 ? failure(`KeyError: the ${MARKUP} price is missing`) : {},
    'cart/removes': at >= 17 ? failure(`KeyError: the ${MARKUP} price is missing`) : {},
    'tax/rounds': at >= 17 ? failure('ValueError: the rate is no decimal number') : {},
    'mail/sends': at === 20 ? failure('connect ECONNREFUSED 127.0.0.1:40001') : {},
    'mail/queues': at === 20 ? failure('connect ECONNREFUSED 127.0.0.1:40777') : {},
    'search/flakes': [3, 7, 11].includes(at) ? failure('The list was not ready') : {},
  };
  return {
    ...upload({
      suite: 'unit',
      at,
      commits: [shopCommit(at)],
      results,
      configuration: { platform: 'linux', version_name: 'ubuntu', version: '22.04' },
      details: { link: `https://github.test/acme/shop/actions/runs/${at}` },
    }),
    skipped: ['cart/later'],
  };
}

describeWithBrowser('the dashboard of an ordinary project', () => {
  let server: TestServer;
  beforeAll(async () => {
    server = await TestServer.start();
    await server.upload(...Array.from({ length: 20 }, (_, at) => shopRun(at + 1)));
    await server.register(shopCommit(21));
  });

  it('leads from what needs a person to its causes, and finds tests by message', async () => {
    const { page, errors } = await newPage();
    await openPage(page, server.url);
    expect(await page.locator('.concern').allInnerTexts()).toEqual([
      expect.stringMatching(/3 tests of unit broke/),
      expect.stringMatching(/2 tests of unit failed in the latest runs[^]*Connection refused/),
    ]);
    await page.getByRole('heading', { name: 'linux ubuntu 22.04 arm64' }).waitFor();
    const heightOf = async (at: number) =>
      (await page
        .locator('.tile .bars a')
        .nth(at - 1)
        .boundingBox())!.height;
    const heights = await Promise.all([1, 3, 17, 20].map(heightOf));
    expect([...new Set(heights)].sort((a, b) => a - b)).toEqual(heights);

    await page.getByRole('link', { name: '3 tests of unit broke' }).click();
    await page.locator('.with-cause', { hasText: 'ValueError' }).getByText('tax/rounds').waitFor();
    await page.getByRole('link', { name: /KeyError/ }).click();
    await page.getByRole('heading', { name: 'Causes' }).waitFor();
    const rows = page.locator('tbody tr');
    await eventually(async () =>
      expect(await rows.allInnerTexts()).toEqual([
        expect.stringMatching(/in 2 tests[^]*<img src=x>[^]*cart\/adds[^]*8\s+111111[^]*141414/),
      ]),
    );
    expect(await page.locator('#app img').count()).toBe(0);

    await page.getByLabel('Search by message').fill('econnrefused 40777');
    await page.keyboard.press('Enter');
    await eventually(async () => expect(await rows.allInnerTexts()).toEqual([expect.stringContaining('mail/queues')]));
    expect(errors).toEqual([]);
  });

  it('puts a flaky test in quarantine, lists it, and releases it', async () => {
    const { page, errors } = await newPage();
    await openPage(page, `${server.url}/flaky`);
    await page.getByRole('button', { name: 'Quarantine search/flakes' }).click();
    await page.getByLabel('Reason').fill(MARKUP);
    await page.getByLabel('Bug link').fill('https://bugs.test/7');
    await page.getByRole('button', { name: 'Put in quarantine' }).click();
    await page.getByText('In quarantine until').waitFor();

    await page.getByRole('link', { name: 'Quarantine' }).click();
    const row = page.getByRole('row', { name: /Passed 9 times in a row, of the 20 needed/ });
    expect(await row.innerText()).toContain(MARKUP);
    expect(await row.getByRole('link', { name: 'Bug' }).getAttribute('href')).toBe('https://bugs.test/7');
    expect(await accessibilityFaults(page)).toEqual([]);

    await openPage(page, `${server.url}/investigate?uuid=${uuidOf(11)}`);
    await page.locator('.badge', { hasText: 'In quarantine' }).waitFor();
    await page.getByRole('link', { name: /^Remove the filter Commit 0b0b0b/ }).waitFor();
    await openPage(page, `${server.url}/quarantine`);
    await page.getByRole('button', { name: 'Release search/flakes' }).click();
    await page.getByText('No test is in quarantine').waitFor();
    expect(errors).toEqual([]);
  });

  it('says how each commit and each found test stands', async () => {
    const { page, errors } = await newPage();
    await openPage(page, `${server.url}/commits`);
    await page.getByRole('row', { name: /^151515.*Not tested/ }).waitFor();
    await page.getByRole('row', { name: /^101010.*1 job passed/ }).waitFor();
    const red = page.getByRole('row', { name: /^141414.*1 of 1 job failed/ });
    expect(await red.getByRole('link', { name: 'Diff' }).getAttribute('href')).toBe(
      `https://github.test/acme/shop/commit/${hashOf(20)}`,
    );

    await openPage(page, `${server.url}/search`);
    await page.getByRole('searchbox').fill('flakes');
    await page.getByRole('link', { name: 'search/flakes unit Passing' }).waitFor();
    await page.getByRole('searchbox').fill('rounds');
    await page.getByRole('link', { name: 'tax/rounds unit Failing' }).waitFor();
    expect(await server.read('/api/search?q=rounds')).toEqual([{ suite: 'unit', test: 'tax/rounds' }]);
    expect(await server.read('/api/search?q=rounds&states=true&branch=other')).toMatchObject([{ state: 'not_run' }]);
    expect(errors).toEqual([]);
  });

  it("plots its tests' summed times, and is not offered WebKit's bug tracker", async () => {
    const { page, errors } = await newPage();
    await openPage(page, `${server.url}/suites?durations=true`);
    await page.getByText('Longest: 320 ms').waitFor();
    await page.getByRole('application').press('ArrowLeft');
    await page.locator('.selection').getByText('141414').waitFor();
    await page.keyboard.press('ArrowLeft');
    await page.locator('.selection').getByText('131313').waitFor();
    await page.getByText('To draft a bug from here').waitFor();
    expect(await page.locator('a[href*="webkit.org"]').count()).toBe(0);
    expect(errors).toEqual([]);
  });
});

describeWithBrowser("WebKit's home page", () => {
  it("goes by each job's own rhythm, and takes a benchmark for no empty run", async () => {
    const server = await TestServer.start();
    const [hour, day] = [3600, 86_400];
    // Both last ran a day ago.
    const runsEvery = (platform: string, pause: number, count: number) =>
      Array.from({ length: count }, (_, at) => {
        const timestamp = T0 - (count - at - 1) * pause;
        return upload({
          suite: platform,
          timestamp,
          commits: [commit(timestamp, { timestamp })],
          configuration: { platform },
        });
      });
    const measurements = [{ test: 't', metric: 'Time', unit: 'ms', better: 'lower', values: [1] }];
    await server.upload(...runsEvery('nightly', day, 9), ...runsEvery('busy', 3 * hour, 9), {
      ...upload({ suite: 'speed' }),
      test_results: { results: {}, measurements },
    });
    const { page, errors } = await newPage();
    await openPage(page, server.url);
    expect(await page.locator('.concern').allInnerTexts()).toEqual([
      expect.stringContaining('has gone silent on busy'),
    ]);
    await page.getByText('Yes: every latest run passed').waitFor();
    await page.locator('.tile').getByRole('link', { name: 'Benchmarks' }).waitFor();

    await openPage(page, `${server.url}/suites?suite=busy`);
    await page.getByRole('application').press('End');
    expect(await page.getByRole('link', { name: 'Draft a bug' }).getAttribute('href')).toContain('bugs.webkit.org');
    expect(errors).toEqual([]);
  });
});
