import { accessibilityFaults, describeWithBrowser, newPage, openPage } from '../support/browser';
import { eventually } from '../support/eventually';
import { TestServer } from '../support/server';
import { commit, upload, uuidOf } from '../support/uploads';

/** Both have the suite `unit`, on one bot, and their commits land in the same seconds. Only the shop's test breaks. */
function runsOf(project: 'blog' | 'shop') {
  const branch = project === 'shop' ? 'develop' : 'main';
  return [1, 2, 3, 4, 5, 6].map((at) =>
    upload({
      suite: 'unit',
      at,
      commits: [commit(at, { repository_id: project, branch, message: `Change ${at} of the ${project}` })],
      results: { starts: {}, [`${project}/works`]: project === 'shop' && at > 3 ? { actual: 'FAIL' } : {} },
    }),
  );
}

describeWithBrowser('the dashboard of two projects', () => {
  let server: TestServer;
  beforeAll(async () => {
    server = await TestServer.start();
    await server.upload(...runsOf('blog'), ...runsOf('shop'));
  });

  it('shows each under its heading, and keeps to the one whose link is followed', async () => {
    const { page, errors } = await newPage();
    await openPage(page, server.url);
    const [blog, shop] = [page.locator('.project').first(), page.locator('.project').last()];
    await blog.getByText('Yes: every latest run passed').waitFor();
    await shop.getByText('No: 1 of 1 latest run failed').waitFor();
    await shop.getByText('Change 4 of the shop').waitFor();
    expect(await page.getByRole('heading', { level: 2 }).allInnerTexts()).toEqual(['blog', 'shop']);
    expect(await blog.locator('.concern').count()).toBe(0);
    expect(await shop.locator('a:not([href*="project=shop"])').count()).toBe(0);
    expect(await accessibilityFaults(page)).toEqual([]);

    await shop.getByRole('link', { name: '1 of 2 failing' }).click();
    await page.getByText('Change 6 of the shop').waitFor();
    for (const name of [
      'Regressions',
      'Causes',
      'Flakes',
      'Quarantine',
      'Expectations',
      'Home',
      'History',
      'Compare',
      'Commits',
    ]) {
      await page.getByRole('navigation').getByRole('link', { name }).click();
      // Or else the checks might look at the page before.
      await page.locator('nav a[aria-current]', { hasText: name }).waitFor();
      await eventually(async () => expect(await page.locator('.loading').count()).toBe(0));
      expect(await page.locator('a[href^="/"]:not([href*="project=shop"])').count()).toBe(0);
      expect(await page.getByRole('alert').count()).toBe(0);
    }
    await page.getByText('Change 1 of the shop').waitFor();
    expect(await page.getByText('of the blog').count()).toBe(0);

    await page.getByLabel('Project').selectOption({ label: 'blog' });
    await page.getByText('Change 1 of the blog').waitFor();
    expect(await page.getByText('of the shop').count()).toBe(0);
    expect(errors).toEqual([]);
  });

  it('picks a project for an address that names none, and says so', async () => {
    const { page, errors } = await newPage();
    for (const [path, project] of [
      ['suites', 'blog'],
      ['investigate?suite=unit&branch=develop', 'shop'],
      ['commit?repository_id=shop&ref=r1004', 'shop'],
      [`commit?repository_id=blog&uuid=${uuidOf(4)}`, 'blog'],
      ['?suite=unit&test=shop/works', 'shop'],
    ]) {
      await openPage(page, `${server.url}/${path}`);
      await page.getByText(`this page picked ${project}`).waitFor();
      expect(new URL(page.url()).searchParams.get('project')).toBe(project);
    }
    await page.getByRole('application').press('ArrowRight');
    await page.locator('.selection').getByText('Change 6 of the shop').waitFor();
    expect(await accessibilityFaults(page)).toEqual([]);

    await page.getByLabel('Project').selectOption({ label: 'blog' });
    await page.getByRole('link', { name: 'Look in shop' }).waitFor();
    expect(await page.getByText('this page picked').count()).toBe(0);
    expect(errors).toEqual([]);
  });

  it('recovers from a project that does not exist', async () => {
    const { page } = await newPage();
    await openPage(page, `${server.url}/suites?project=gone`);
    await page.getByText('There is no project').waitFor();
    await page.getByRole('link', { name: 'Clear the filters' }).click();
    await page.getByRole('application').waitFor();
  });
});

describeWithBrowser('the dashboard of a lone project on develop', () => {
  it('needs nothing chosen', async () => {
    const server = await TestServer.start();
    await server.upload(...runsOf('shop'));
    const { page, errors } = await newPage();
    for (const path of ['', 'investigate', 'regressions', 'commits', `commit?uuid=${uuidOf(4)}`]) {
      await openPage(page, `${server.url}/${path}`);
      await page.getByText('of the shop').first().waitFor();
      expect(await page.locator('a[href*="project="]').count()).toBe(0);
      expect(await page.getByLabel('Project').count()).toBe(0);
    }
    for (const path of ['suites', '?suite=unit&test=shop/works']) {
      await openPage(page, `${server.url}/${path}`);
      await page.getByRole('application').press('ArrowRight');
      await page.locator('.selection').getByText('Change 6 of the shop').waitFor();
      await page
        .locator('.selection')
        .getByText(/1 failed of 2|^FAIL/)
        .waitFor();
    }
    expect(errors).toEqual([]);
  });
});
