import { TestServer } from '../support/server';
import { allAnswers, numberedRun, READ_ROUTES } from '../support/traffic';
import { commit, T0, upload } from '../support/uploads';

it('copies another server, and after that only what is new', async () => {
  const source = await TestServer.start({ environment: { RESULTSDB_ADMIN_KEYS: 'source-key' } });
  const target = await TestServer.start();
  const keyed = (body: object) => ({ ...body, api_key: 'source-key' });
  const runs = [
    ...[1, 2, 3, 4].map(numberedRun),
    upload({ at: 1, timestamp: T0 + 500, configuration: { sdk: '22A' } }),
    upload({ at: 1, timestamp: T0 + 501 }),
    upload({ commits: [commit(5, { branch: 'release' }), commit(1, { repository_id: 'safari' })] }),
    upload({
      commits: [commit(0, { timestamp: 1_500_000_000 })],
      timestamp: 1_500_000_001,
      configuration: { platform: 'idle' },
    }),
  ];
  await source.upload(...runs.map(keyed));
  await source.register(keyed(commit(9, { message: 'Never tested' })));
  const copy = async () =>
    JSON.parse((await target.run(['import', source.url, '--json'], { RESULTSDB_SOURCE_KEY: 'source-key' })).stdout);

  expect(await copy()).toEqual({ imported: 8, already_here: 0, commits: 1, failed: [] });
  await source.upload(keyed(upload({ at: 2, timestamp: T0 + 900 })));
  expect(await copy()).toEqual({ imported: 1, already_here: 8, commits: 0, failed: [] });
  const routes = [...READ_ROUTES, 'upload?branch=release', 'upload?recent=false'];
  expect(await allAnswers(target, routes)).toEqual(await allAnswers(source, routes));
});
