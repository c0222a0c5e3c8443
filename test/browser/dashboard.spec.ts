import { postArchive, zipOf } from '../support/archives';
import { accessibilityFaults, describeWithBrowser, newPage, openPage } from '../support/browser';
import { scratchFile } from '../support/cleanup';
import { FAILS, junit } from '../support/junit';
import { TestServer } from '../support/server';
import { commit, T0, upload } from '../support/uploads';

describeWithBrowser('the dashboard', () => {
  it('shows how to upload, and then runs as they come in through another process', async () => {
    const writer = await TestServer.start();
    const reader = await TestServer.start({ data: writer.data, args: ['--role', 'api'] });
    await reader.healthy();
    const { page, errors } = await newPage();
    await openPage(page, reader.url);
    await page.getByText(`node resultsdb.mjs upload junit.xml --suite unit --server ${reader.url}`).waitFor();
    expect(await accessibilityFaults(page)).toEqual([]);

    await writer.upload(upload());
    await page.getByText('Yes: every latest run passed').waitFor();
    await writer.upload(upload({ at: 2, results: {} }));
    await page.getByText('Unclear: no test ran').waitFor();
    // Shards: the green one comes last.
    await writer.upload(
      upload({ at: 3, results: { a: { actual: 'FAIL' } } }),
      upload({ at: 3, timestamp: T0 + 999, results: { b: {} } }),
    );
    await page.getByText('1 of 2 failing').waitFor();
    expect(errors).toEqual([]);
  });

  it('shows what a receipt, a bug report and a redirect link to', async () => {
    const server = await TestServer.start({
      config: { bugTrackers: { issues: { kind: 'github', url: 'https://github.test/o/r' } } },
    });
    const test = 'a b&c?#%.html';
    await server.register(commit(1, { message: 'The first' }), commit(2, { message: 'The second' }));
    const report = scratchFile('junit.xml', junit({ [test.replace('&', '&amp;')]: FAILS }));
    const told = [
      '--repository',
      'webkit',
      '--branch',
      'main',
      '--commit',
      'a'.repeat(40),
      '--commit-time',
      `${T0 + 999}`,
    ];
    const { stdout: receipt } = await server.run(['upload', report, '--suite', 'unit', '--platform', 'mac', ...told]);
    const { page, errors } = await newPage();
    await openPage(page, /^http\S+/m.exec(receipt)![0]);
    await page.getByRole('row', { name: test }).getByText('boom').waitFor();

    const selectedRows = [{ config: { platform: 'mac' }, results: [{ actual: 'FAIL' }] }];
    const body = JSON.stringify({ suite: 'unit', test: `c/${test}`, selectedRows });
    const draft = await server.request('/api/bug-trackers/issues/create-bug', { method: 'PUT', body });
    await openPage(page, /History: (\S+)/.exec(new URL(draft.body.url).searchParams.get('body')!)![1]!);
    await page.getByRole('application').press('Home');
    await page.locator('.selection').getByText('boom').waitFor();

    await openPage(page, `${server.url}/commit/next?ref=r1001`);
    await page.getByText('The second').first().waitFor();
    expect(errors).toEqual([]);
  });

  it("keeps users' text as text", async () => {
    const markup = '<img src=x onerror="alert(1)"><script>alert(1)</script>';
    const [suite, test] = ['<b>suite?#', `../${markup}?#%`];
    const server = await TestServer.start();
    for (let at = 1; at <= 6; at++) {
      const commits = [commit(at, { message: `${markup}\n${markup}`, author: markup })];
      const results = { [test]: at > 3 ? { actual: 'FAIL', message: markup, log: markup } : {} };
      await server.upload(
        upload({
          suite,
          at,
          commits,
          results,
          configuration: { style: markup },
          details: { link: 'javascript:alert(1)' },
        }),
      );
    }
    const { page, errors } = await newPage();
    for (const path of [
      '',
      'investigate',
      'regressions',
      'commits',
      'commit?ref=r1004',
      'compare?base_ref=r1001',
      'search?q=<img',
    ]) {
      await openPage(page, `${server.url}/${path}`);
      await page.getByText(markup).locator('visible=true').first().waitFor();
      expect(await page.locator('#app :is(img, script, b, a[href^="javascript"])').count()).toBe(0);
    }
    await page.locator('.found a').click();
    await page.getByRole('application').press('ArrowRight');
    await page.getByText('Build: javascript:alert(1)').waitFor();
    await page.getByText('Log', { exact: true }).click();
    expect(await page.locator('details pre').innerText()).toBe(markup);
    expect(errors).toEqual([]);
    expect((await server.get('/')).headers.get('content-security-policy')).toMatch(
      /^default-src 'none'; script-src 'self';/,
    );
    expect((await server.get('/?suite=a&suite=b&test=c')).status).toBe(400);
  });

  it('asks for keys, links to an archive, and lets a maintainer preview, rebuild and roll back', async () => {
    const server = await TestServer.start({
      environment: { RESULTSDB_READ_KEYS: 'réad', RESULTSDB_ADMIN_KEYS: 'admin' },
      config: { archives: { routes: { layout: { path: 'results.html', label: 'Results page' } } } },
    });
    await server.upload({ ...upload({ results: { warns: { actual: 'WARNING' } } }), api_key: 'admin' });
    await postArchive(server, await zipOf({ 'results.html': 'the page' }), {}, { api_key: 'admin' });
    const { page, errors } = await newPage();
    page.on('dialog', (dialog) => void dialog.accept());
    const enter = async (key: string) => {
      await page.locator('input[type=password]').fill(key);
      await page.keyboard.press('Enter');
    };
    await openPage(page, `${server.url}/investigate`);
    expect(await accessibilityFaults(page)).toEqual([]);
    await enter('wrong');
    await page.getByText('That key does not allow reading').waitFor();
    await enter('réad');
    await page.getByRole('link', { name: 'Results page' }).click();
    await page.getByText('the page', { exact: true }).waitFor();
    await page.goBack();

    await page.getByRole('link', { name: 'Status' }).click();
    await enter('admin');
    const rules = page.getByLabel(/The classification rules/);
    await rules.fill('{"failsAt":"WARN"}');
    await page.getByRole('button', { name: 'Preview' }).click();
    await page.getByText('failsAt must be a ranked word').waitFor();
    expect(errors.splice(0)).toEqual([expect.stringContaining('400')]);
    await rules.fill('{"failsAt":"WARNING"}');
    await page.getByRole('button', { name: 'Preview' }).click();
    await page.getByText('Would start failing: 1').waitFor();
    const failures = async () => (await server.get('/api/failures/layout', { authorization: 'Bearer admin' })).body;
    await page.getByRole('button', { name: 'Rebuild' }).click();
    await page.getByText('Rebuild: done', { exact: true }).waitFor();
    expect(await failures()).toEqual(['warns']);
    await page.getByRole('button', { name: 'Roll back' }).click();
    await page.getByText('Rollback: done').waitFor();
    expect(await failures()).toEqual([]);
    expect(errors).toEqual([]);
  });
});
