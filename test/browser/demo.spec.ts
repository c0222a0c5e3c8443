import { readdirSync } from 'node:fs';
import { accessibilityFaults, describeWithBrowser, newPage, openPage } from '../support/browser';
import { scratchFolder } from '../support/cleanup';
import { eventually } from '../support/eventually';
import { BIN, start } from '../support/processes';

describeWithBrowser('the dashboard of the demo', () => {
  const temporary = scratchFolder();
  let demo: ReturnType<typeof start>;
  let url: string;
  beforeAll(async () => {
    // A store that it must not use.
    demo = start(process.execPath, [BIN, 'demo', '--port', '0'], {
      TMPDIR: temporary,
      RESULTSDB_MONGODB_URL: 'not an address',
    });
    url = await eventually(() => /generated data, is serving on (\S+)/.exec(demo.output.stdout)![1]!, 170_000);
  }, 180_000);

  it("walks from a red tile to a bug's draft", async () => {
    const { page, errors } = await newPage();
    await openPage(page, url);
    await page.getByText('are all generated').waitFor();
    await page.getByText(/^No: \d of 8 latest runs failed/).waitFor();
    await page.getByText('win 11 x86_64 release has gone silent').waitFor();
    // Nothing else tests its platform, so it still counts.
    expect(await page.locator('.tile', { hasText: 'Retired' }).count()).toBe(0);

    await page.locator('.tile', { hasText: 'mac' }).getByRole('link', { name: '3 of 48 failing' }).click();
    const row = page.getByRole('row', { name: /rounds_totals/ });
    expect(await row.innerText()).toMatch(/Already failing[^]*not a whole number of cents/);
    await row.getByRole('link').click();

    const regression = page.locator('.regression');
    await regression.getByText('Store prices as floating-point numbers').waitFor();
    expect(await regression.innerText()).toMatch(/2 tests of unit broke[^]*1 suspect/);

    await page.getByRole('application').focus();
    for (const key of ['ArrowRight', 'Shift+PageUp', 'Shift+ArrowDown', 'Shift+ArrowDown'])
      await page.keyboard.press(key);
    const draft = new URL((await page.getByRole('link', { name: 'Draft a bug in Bugzilla' }).getAttribute('href'))!);
    expect(draft.searchParams.get('short_desc')).toContain('checkout/rounds_totals is failing');
    expect(draft.searchParams.get('comment')).toContain('First bad: 1148@main');
    expect(await accessibilityFaults(page)).toEqual([]);
    expect(errors).toEqual([]);
  });

  it('lists what needs a person, and keeps the promises of its tour', async () => {
    const { page, errors } = await newPage();
    const promised = {
      'A pull request': "reading 'percent'",
      'A regression': '@shop/payments',
      'An outage': 'Show its 24 tests',
      'Search by message': 'cart/works_by_keyboard',
      'Flaky tests': 'Does not wait for lazy images',
      Quarantine: 'Ready for release',
      'A slower benchmark': 'Rank search results on the client',
      'A slower build': 'Check item codes with a regular expression',
    };
    await openPage(page, url);
    expect(await page.locator('.tour a').allInnerTexts()).toEqual(Object.keys(promised));
    expect([...new Set(await page.locator('.concern > .badge').allInnerTexts())]).toEqual(
      expect.arrayContaining(['Regression', 'Silent', 'Benchmark', 'Build', 'Quarantine']),
    );
    for (const [name, text] of Object.entries(promised)) {
      await page.locator('.tour').getByRole('link', { name }).click();
      await page.locator('.tour').waitFor({ state: 'detached' });
      await page.getByText(text).locator('visible=true').first().waitFor();
      await page.goBack();
    }
    expect(errors).toEqual([]);
  });

  it('has an outage and a skipped test', async () => {
    const { page } = await newPage();
    await openPage(page, `${url}/regressions?status=fixed`);
    expect(await page.locator('.outage').innerText()).toMatch(/outage of browser[^]*It ended with a revert/);
    await openPage(page, `${url}/compare?suite=browser&platform=mac&base_ref=1145@main`);
    await page.locator('.change', { hasText: 'Skipped: 1' }).getByText('checkout/survives_reload').waitFor();
  });

  it("leads from a test that became slower to its duration's chart", async () => {
    const { page, errors } = await newPage();
    await openPage(page, `${url}/performance?suite=browser&durations=true`);
    await page.getByRole('link', { name: 'search/loads: duration' }).first().click();
    await page.locator('.chart canvas').waitFor();
    expect(await page.locator('.readings').innerText()).toContain('5,200 ms');
    await page.locator('.performance-change').getByText('Rank search results on the client').first().waitFor();
    expect(errors).toEqual([]);
  });

  it('leads from an open performance regression to its chart, whose zoom has a link', async () => {
    const { page, errors } = await newPage();
    await openPage(page, `${url}/performance`);
    const cards = page.locator('.performance-change', { hasText: 'in browser' });
    await cards.first().getByText('Rank search results on the client').waitFor();
    expect((await cards.allInnerTexts()).join()).not.toMatch(/checkout|catalogue|cart\//);
    await page.getByLabel('Show closed changes and improvements').check();
    await cards.getByText('since undone').first().waitFor();

    await page.getByRole('link', { name: 'search/query: time' }).first().click();
    const shown = async () => Number(/Showing (\d+)/.exec(await page.locator('figcaption').innerText())![1]);
    const all = await shown();
    expect(await page.locator('.readings li').count()).toBe(3);
    const drag = async (from: number, to: number) => {
      const { x, y, width } = (await page.locator('.u-over').boundingBox())!;
      await page.mouse.move(x + from * width, y + 50);
      await page.mouse.down();
      await page.mouse.move(x + to * width, y + 50, { steps: 4 });
      await page.mouse.up();
    };
    await drag(0.5, 0.75);
    await eventually(async () => expect((await shown()) / all).toBeCloseTo(0.25, 1));
    const [zoomed, start] = [await shown(), () => Number(new URL(page.url()).searchParams.get('from_uuid'))];
    const before = start();
    await page.keyboard.down('Shift');
    await drag(0.2, 0.7);
    await page.keyboard.up('Shift');
    await eventually(() => expect(start()).toBeLessThan(before));
    await openPage(page, page.url());
    expect(await shown()).toBe(zoomed);

    await page.getByRole('button', { name: 'Show all' }).click();
    await page.getByRole('slider', { name: 'Commit' }).press('Home');
    await page
      .locator('.readings')
      .getByText(/^100\d@main/)
      .waitFor();
    expect(errors).toEqual([]);
  });

  it('names the commit that made the build slower, and the include', async () => {
    const { page } = await newPage();
    const cause = /item\.h now includes regex[^]*1 suspect[^]*Check item codes with a regular expression/;
    await openPage(page, `${url}/builds?before_ref=1159@main&slower=true`);
    expect(await page.locator('tbody tr').allInnerTexts()).toEqual([expect.stringMatching(cause)]);
    await page.getByRole('link', { name: 'clean build' }).click();
    expect(await page.locator('.why-slower').innerText()).toMatch(cause);
    await openPage(page, `${url}/performance?suite=server&series=item.h`);
    await page.locator('.performance-change').getByText('Check item codes with a regular expression').waitFor();
  });

  it('searches as one types, and opens a match by keyboard', async () => {
    const { page } = await newPage();
    await openPage(page, `${url}/status`);
    await page.keyboard.type('/UNICODE sear');

    await page.keyboard.press('Enter');
    await page.getByRole('application').waitFor();
    expect(new URL(page.url()).search).toBe('?suite=unit&test=search%2Fhandles_unicode');
  });

  it('keeps filters in the address, and shows what a dot holds', async () => {
    const { page } = await newPage();
    await openPage(page, `${url}/?suite=unit&test=search/handles_unicode&before_ref=1159@main`);
    await page.getByLabel('Platform').selectOption({ label: 'mac' });
    expect(page.url()).toContain('platform=mac');
    await eventually(async () =>
      expect(await page.locator('.timeline li').allInnerTexts()).toEqual(['mac 15 arm64 release']),
    );
    // The newest dot, which two empty columns follow.
    const { width } = (await page.locator('canvas').boundingBox())!;
    await page.locator('canvas').click({ position: { x: width - 60, y: 94 } });
    await page.getByText('Log', { exact: true }).click();
    await page.getByText('at Query.normalise').waitFor();
    expect(await page.getByRole('link', { name: 'Build', exact: true }).getAttribute('href')).toBe(
      'https://git.example.com/acme/shop/actions/runs/159',
    );
    await page.goBack();
    await eventually(async () => expect(await page.locator('.timeline li').count()).toBe(4));
  });

  it.each([
    ['light, on a desktop', { colorScheme: 'light', viewport: { width: 1280, height: 800 } }],
    ['dark, on a phone', { colorScheme: 'dark', viewport: { width: 375, height: 700 } }],
  ] as const)(
    'has no error, serious fault or overflow on any page, %s',
    async (_, options) => {
      const { page, errors } = await newPage(options);
      const hosts = new Set<string>();
      page.on('request', (request) => hosts.add(new URL(request.url()).origin));
      const paths = [
        '',
        'suites',
        'search?q=cart',
        'search?suite=browser&test=catalogue/loads&durations=true',
        'investigate?after_ref=1145@main',
        'regressions',
        'causes',
        'causes?message=timeout',
        'flaky',
        'quarantine',
        'expectations',
        'performance?all=true',
        'chart?suite=browser&test=search/query&metric=time',
        'builds',
        'build?suite=server&ref=1150@main',
        'compare?base_ref=1070@main',
        'commits?limit=10',
        'commit?ref=1148@main',
        'documentation',
        'status',
      ];
      for (const path of paths) {
        await openPage(page, `${url}/${path}`);
        const overflow = await page.evaluate('document.documentElement.scrollWidth - innerWidth');
        const problems = await page.getByRole('alert').count();
        expect({ path, overflow, problems, faults: await accessibilityFaults(page), errors }).toEqual({
          path,
          overflow: 0,
          problems: 0,
          faults: [],
          errors: [],
        });
      }
      expect([...hosts]).toEqual([url]);
    },
    120_000,
  );

  it('stops with pages still listening, and leaves nothing behind', async () => {
    const { page } = await newPage();
    await Promise.all([page.waitForResponse('**/api/events'), openPage(page, url)]);
    demo.child.kill('SIGINT');
    expect((await demo.ended).code).toBe(0);
    expect(readdirSync(temporary)).toEqual([]);
  });
});
