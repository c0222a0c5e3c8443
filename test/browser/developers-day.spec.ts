import type { Page } from 'playwright-core';
import { Team } from '../gate/team';
import { accessibilityFaults, describeWithBrowser, newPage, openPage } from '../support/browser';
import { TestServer } from '../support/server';

const GREEN = { pays: '', adds: '', removes: '', prints: '<skipped/>', lists: '', sorts: '', saves: '' };
const failure = (message: string, stack: string) => `<failure message="${message}">${message}\n${stack}</failure>`;
const BROKEN = failure("KeyError: 'rate &lt;b&gt;'", '  File "cart.py", line 12, in tax');
const FLAKE = failure('TimeoutError: the gateway was slow', '  File "pay.py", line 3, in charge');

const headline = (page: Page, text: string) => page.locator('.headline', { hasText: text }).waitFor();

describeWithBrowser("a developer's day", () => {
  it("goes from check's link to the stack, and through a quarantine to a gate that passes", async () => {
    const server = await TestServer.start();
    const team = new Team(server);
    await team.land(GREEN);
    const red = { ...GREEN, adds: BROKEN, removes: BROKEN, pays: FLAKE };
    const push = team.pullOnGitHub();

    const early = await push.check(red, '--markdown');
    expect(early.stdout).toContain(`(<${server.url}/pull?project=${team.name}&branch=pull%2F7>)`);
    expect((await push.upload(red)).stdout).toContain(`${server.url}/run?`);
    const checked = await push.check(red);
    expect(checked).toMatchObject({ code: 1, stdout: expect.stringContaining('3 new failures') });

    const { page, errors } = await newPage();
    await openPage(page, /^Run: (\S+)$/m.exec(checked.stdout)![1]!);
    await headline(page, '3 had a failure: 3 new');
    const cause = page.locator('.cause', { hasText: "KeyError: 'rate <b>'" });
    expect(await cause.locator('a.test').allInnerTexts()).toEqual(['c/adds', 'c/removes']);
    await cause.getByText('Stack and output').first().click();
    await cause.getByText('File "cart.py", line 12, in tax').waitFor();

    const tests = page.getByRole('group', { name: 'Tests of this run' });
    await page.getByRole('link', { name: 'Skipped 1' }).click();
    await page.getByText('1 to 1 of 1 test').waitFor();
    expect(await tests.getByRole('link').allInnerTexts()).toEqual(['c/prints']);
    await page.getByRole('link', { name: 'All 7' }).click();
    await page.getByLabel('Filter by name').fill('C/S');
    await page.getByText('1 to 2 of 2 tests').waitFor();
    expect(await tests.getByRole('link').allInnerTexts()).toEqual(['c/saves', 'c/sorts']);

    await page.getByRole('button', { name: 'Quarantine c/pays' }).click();
    await page.getByLabel('Reason').fill('The gateway is slow');
    await page.getByLabel('Bug link').fill('https://bugs.example.test/1');
    expect(await accessibilityFaults(page)).toEqual([]);
    await page.getByRole('button', { name: 'Put in quarantine' }).click();
    await headline(page, '2 new, 1 in quarantine');

    // The break is mended, and the flake strikes again.
    const mended = team.pullOnGitHub();
    await mended.upload({ ...GREEN, pays: FLAKE });
    const passed = await mended.check({ ...GREEN, pays: FLAKE }, '--json');
    expect(passed.code).toBe(0);
    expect(JSON.parse(passed.stdout)).toMatchObject({ outcome: 'pass', url: expect.stringContaining('/run?') });

    await page.getByRole('link', { name: 'Pull request 7' }).click();
    await headline(page, 'No new failures. Tests that failed: 1 in quarantine');
    expect(await page.getByRole('group', { name: 'Pushes' }).locator('tbody tr').count()).toBe(2);
    expect(await accessibilityFaults(page)).toEqual([]);

    await page.getByRole('link', { name: 'c/pays' }).click();
    await headline(page, 'Failing.');
    await page.getByText('TimeoutError: the gateway was slow').waitFor();
    await page.getByText('The gateway is slow').waitFor();
    expect(await accessibilityFaults(page)).toEqual([]);
    await page.getByRole('button', { name: 'Release c/pays' }).click();
    await page.getByText('Not in quarantine').waitFor();

    await openPage(page, `${server.url}/pulls`);
    await page.getByRole('row', { name: /New failures Pull request 7/ }).waitFor();
    expect(await accessibilityFaults(page)).toEqual([]);
    expect(errors).toEqual([]);
  });
});
