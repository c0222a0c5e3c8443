import { digestOf } from '@libs/support/digest';
import { dump, newStores, project, receive } from '../../test/support/in-process';
import { commit, upload } from '../../test/support/uploads';
import { projectionsVersion, READ_MODELS } from './read-models';

/** When the rows change, raise the `version` of the read model that changed, and then put the new pair here. */
const KNOWN = { version: '71357a055532', rows: '6e37430bf94d2c0a24418474cc70a556' };

it('gives other rows only under another version, so that old ones get rebuilt', async () => {
  const results = {
    dir: {
      fails: { actual: 'TEXT CRASH', expected: 'FAIL', time: 1.5 },
      passes: { time: 7 },
      lost: { actual: 'MISSING' },
    },
    flaky: { flakiness_num_passes: 1, flakiness_num_tries: 2, log: 'output' },
  };
  const run = (branch: string, link: string) =>
    upload({
      results,
      timestamp: 1_700_000_100,
      commits: [commit(1, { branch, timestamp: 1_700_000_000, hash: 'abc', identifier: '5' })],
      details: { link },
      run_stats: { end_time: 1_700_000_200 },
    });
  const stores = await newStores();
  await receive(stores, run('main', 'https://ci.test/1'), run('release', 'https://ci.test/builders/q/builds/2'));
  // Event ids depend on the time of arrival, and the wording of a step is free to change.
  const rows = JSON.stringify(await dump(await project(stores)), (key, value) =>
    /^(uploadId|causeId|processing)$/.test(key) ? '' : value,
  );
  expect({ version: projectionsVersion(READ_MODELS), rows: digestOf(rows) }).toEqual(KNOWN);
});
