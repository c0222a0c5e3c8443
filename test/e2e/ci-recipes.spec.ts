import { once } from 'node:events';
import { chmodSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { scratchFile, scratchFolder } from '../support/cleanup';
import { GitRepository } from '../support/git';
import { FAILS, junit } from '../support/junit';
import { type Environment, start, withoutCrash } from '../support/processes';
import { ROOT } from '../support/requirements';
import { TestServer } from '../support/server';

const manual = readFileSync(join(ROOT, 'docs/ci.md'), 'utf8');
const recipe = /### GitHub Actions\n[^]*? {2}run: \|\n([^]*?)```/.exec(manual)![1]!.replace(/^ {4}/gm, '');

/** Stands in for the test runner: it writes the report that it is given, if any, and exits as it is told. */
const runner = scratchFile('pytest', '#!/bin/sh\n[ -z "$REPORT" ] || printf %s "$REPORT" > junit.xml\nexit "$CODE"\n');
chmodSync(runner, 0o755);
const FORK = {
  RESULTS_SERVER_API_KEY: '',
  GITHUB_EVENT_NAME: 'pull_request',
  GITHUB_REF: 'refs/pull/7/merge',
  GITHUB_BASE_REF: 'main',
};
const OLD = junit({ old: FAILS, adds: '', divides: '' });
const NEW = junit({ old: FAILS, adds: FAILS, divides: '' });
const GREEN = junit({ old: '', adds: '', divides: '' });

/** An empty checkout, whose parent commit has been uploaded by the recipe with one failure. */
async function project(keys: Environment = {}) {
  const server = await TestServer.start({ environment: { RESULTSDB_UPLOAD_KEYS: 'key', ...keys } });
  const repository = new GitRepository();
  const job = (args: string[], report: string, code: number, more: Environment = {}) => {
    const environment = {
      PATH: `${join(runner, '..')}:${process.env.PATH}`,
      RESULTSDB_SERVER: server.url,
      RESULTS_SERVER_API_KEY: 'key',
      GITHUB_ACTIONS: 'true',
      GITHUB_REPOSITORY: 'acme/app',
      GITHUB_REF: 'refs/heads/main',
      GITHUB_WORKSPACE: repository.path,
      REPORT: report,
      CODE: String(code),
    };
    return start('bash', args, { ...environment, ...more }, repository.path).ended.then(withoutCrash);
  };
  const paste = async (report: string, code: number, more?: Environment) =>
    (await job(['-c', recipe], report, code, more)).code;
  const now = Math.floor(Date.now() / 1000);
  repository.commit('base', now - 100);
  expect(await paste(OLD, 1)).toBe(1);
  repository.commit('change', now - 50);
  return { job, paste, folder: repository.path };
}

describe('the recipe', () => {
  it('is the same for GitHub as in the script of the other CIs', () => {
    expect(manual).toContain(`\`\`\`sh\n${recipe}\`\`\``);
  });

  it('lets check decide the job', async () => {
    const { paste } = await project();
    expect([await paste(OLD, 1), await paste(GREEN, 0), await paste(NEW, 1)]).toEqual([0, 0, 1]);
  });

  it('runs in an empty folder', async () => {
    const server = await TestServer.start();
    const paste = async (report: string, code: number, hash: string) => {
      const environment = {
        PATH: `${join(runner, '..')}:${process.env.PATH}`,
        RESULTSDB_SERVER: server.url,
        GITHUB_ACTIONS: 'true',
        GITHUB_REPOSITORY: 'acme/app',
        GITHUB_REF: 'refs/heads/main',
        GITHUB_SHA: hash.repeat(40),
        REPORT: report,
        CODE: String(code),
      };
      return start('bash', ['-c', recipe], environment, scratchFolder()).ended;
    };
    expect(await paste(GREEN, 0, 'a')).toMatchObject({ code: 0, stdout: expect.stringContaining('dated now') });
    expect(await paste(NEW, 1, 'b')).toMatchObject({ code: 1, stdout: expect.stringContaining('c/adds') });
  });

  it('is not green if the report does not explain why the runner failed', async () => {
    const { job } = await project();
    // The last has no report, and must not be judged by the one before it.
    for (const [report, exit, cause] of [
      [GREEN, 1, /runner exited with 1/],
      [OLD, 137, /runner was killed/],
      ['', 1, /junit\.xml/],
    ] as const) {
      const { code, stdout, stderr } = await job(['-c', recipe], report, exit);
      expect([code, stdout + stderr]).toEqual([2, expect.stringMatching(cause)]);
    }
  });

  it('fails if the address redirects, which would leave an empty client', async () => {
    const proxy = createServer((_, response) => response.writeHead(302, { location: '/login' }).end());
    await once(proxy.listen(0, '127.0.0.1'), 'listening');
    const environment = { RESULTSDB_SERVER: `http://127.0.0.1:${(proxy.address() as AddressInfo).port}` };
    const { code } = await start('bash', ['-c', recipe], environment, scratchFolder()).ended;
    proxy.close();
    expect(code).toBe(47);
  });

  it('gives a fork its verdict where reads are open', async () => {
    const { paste } = await project();
    expect([await paste(OLD, 1, FORK), await paste(NEW, 1, FORK)]).toEqual([0, 1]);
  });

  it("leaves a fork to the runner's exit code where reads need a key, but not a push", async () => {
    const { paste } = await project({ RESULTSDB_READ_KEYS: 'read' });
    expect([await paste(GREEN, 0, FORK), await paste(OLD, 1, FORK), await paste(GREEN, 3, FORK)]).toEqual([0, 1, 1]);
    expect(await paste(GREEN, 0, { RESULTS_SERVER_API_KEY: '' })).toBe(2);
  });
});

describe('the action', () => {
  async function action() {
    const { job, folder } = await project();
    writeFileSync(join(folder, 'cart.py'), '');
    const step = /^ {6}run: (.*)$/m.exec(readFileSync(join(ROOT, 'action.yml'), 'utf8'))![1]!;
    return async (report: string, code: number, more: Environment = {}) => {
      const summary = scratchFile('summary.md', '');
      const ended = await job(['-c', step], report, code, {
        GITHUB_ACTION_PATH: ROOT,
        GITHUB_STEP_SUMMARY: summary,
        RUNNER_TEMP: scratchFolder(),
        RESULTSDB_ACTION_SUITE: 'unit',
        RESULTSDB_ACTION_RUN: 'test -z "$RESULTS_SERVER_API_KEY"\npytest',
        RESULTSDB_ACTION_REPORTS: '*.xml\n',
        RESULTSDB_ACTION_CHECK_FLAGS: '--strict --project app',
        ...more,
      });
      const commands = ended.stdout
        .replace(/^::stop-commands::(.+)\n[^]*^::\1::\n/m, '')
        .split('\n')
        .filter(Boolean);
      return { code: ended.code, commands, summary: readFileSync(summary, 'utf8') };
    };
  }

  it('writes the summary, and annotates a new failure with its text escaped', async () => {
    const run = await action();
    const failure = '<failure message="100% wrong&#10;::notice::x">cart.py:12: AssertionError</failure>';
    expect(await run(junit({ old: FAILS, adds: '', 'a,b::c $(exit)': failure }), 1)).toEqual({
      code: 1,
      commands: [
        expect.stringMatching(
          /^::error file=cart\.py,line=12,title=c\/a%2Cb%3A%3Ac \$\(exit\)::100%25 wrong%0A::notice::x%0A/,
        ),
      ],
      summary: expect.stringContaining('### 1 new failure in `unit`'),
    });
  });

  it('is not judged by the report of an earlier run', async () => {
    const run = await action();
    expect(await run('', 1)).toMatchObject({ code: 2, summary: expect.stringContaining('earlier run') });
  });

  it('passes an old failure, and fails without a report or with a refused upload', async () => {
    const run = await action();
    expect(await run('', 1, { RESULTSDB_ACTION_REPORTS: 'none.xml' })).toMatchObject({
      code: 2,
      summary: expect.stringContaining('none.xml'),
    });
    expect(await run(OLD, 1)).toMatchObject({ code: 0, commands: [] });
    expect(await run(GREEN, 0, { RESULTS_SERVER_API_KEY: 'wrong' })).toMatchObject({ code: 2 });
  });
});
