import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { WEBKIT_PROFILE } from '@libs/domain/commits/repository-profile';
import { readConfig } from '../../apps/server/runtime/settings/read-config';
import { scratchFile, scratchFolder } from '../support/cleanup';
import { resultsdb } from '../support/processes';
import { ROOT } from '../support/requirements';
import { TestServer } from '../support/server';
import { MAC } from '../support/uploads';

it.each([
  [{ repos: {} }, 'Unknown key "repos"'],
  [{ repositories: { a: { github: 'nobody' } } }, 'repositories.a.github'],
  [{ repositories: { a: { fetch: false } } }, 'repositories.a.fetch'],
  [{ repositories: { a: { git: '.' } } }, 'repositories.a.git must be a git clone'],
  [{ repositories: { a: { github: 'o/r', tokenVariable: 'UNSET_TOKEN' } } }, 'repositories.a.tokenVariable'],
  [{ buildbotMasters: { ci: 'https://me:secret@ci.test' } }, 'buildbotMasters.ci must not hold'],
  [{ bugTrackers: { b: { kind: 'jira', url: 'https://b.test' } } }, 'bugTrackers.b.kind'],
  [{ archives: { keepDays: '8' } }, 'archives.keepDays'],
  [{ archives: { storage: 'gridfs' } }, 'archives.storage'],
])('does not start on %j, and names the key', async (config, message) => {
  const file = scratchFile('config.json', JSON.stringify(config));
  const { code, stderr } = await resultsdb(['serve', '--port', '0', '--data', scratchFolder(), '--config', file]);
  expect([code, stderr.trim().split('\n')]).toEqual([2, [expect.stringContaining(message)]]);
  expect(stderr).not.toContain('secret');
});

it("reads the manual's example for WebKit", () => {
  const [, example] = /```json\n([^]*?)```/.exec(readFileSync(join(ROOT, 'docs/configuration.md'), 'utf8'))!;
  const { repositories, buildbotMasters } = readConfig(JSON.parse(example!), '/etc');
  expect(repositories.get('webkit')).toMatchObject({ countsIdentifiers: true, profile: WEBKIT_PROFILE });
  expect([...buildbotMasters.keys()]).toContain('build.webkit.org');
});

it("keeps a test's name from acting in a GitHub issue", async () => {
  const server = await TestServer.start({
    config: {
      publicUrl: 'https://results.test',
      bugTrackers: { issues: { kind: 'github', url: 'https://github.test/o/r' } },
    },
  });
  const body = JSON.stringify({
    suite: 's',
    test: '`@all`\n# x',
    selectedRows: [{ config: MAC, results: [{ actual: 'FAIL' }] }],
  });
  const url = new URL((await server.request('/api/bug-trackers/issues/create-bug', { method: 'PUT', body })).body.url);
  expect(url.pathname).toBe('/o/r/issues/new');
  expect(url.searchParams.get('body')).toMatch(
    /^`` `@all` # x `` in `s` is failing.\n\nHistory: https:\/\/results.test\/\?suite=s/,
  );
});
