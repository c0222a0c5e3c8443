import fc from 'fast-check';
import type { Generation } from '@libs/read-store/read-store';
import { Unavailable } from '@libs/support/errors';
import { readStoreSettings } from '../../apps/server/runtime/settings/settings';
import { scratchFolder } from '../../test/support/cleanup';
import { dump, newStores, project, receive } from '../../test/support/in-process';
import { IS_THOROUGH } from '../../test/support/requirements';
import { EACH_READ_STORE, onShapes } from '../../test/support/shapes';
import { upload } from '../../test/support/uploads';
import type { Stores } from './stores';

const tests = (prefix: string, count: number) =>
  Object.fromEntries(Array.from({ length: count }, (_, n) => [`${prefix}${n}`, n % 7 ? {} : { actual: 'FAIL' }]));

/** New names in most runs, and runs that replace others with fewer tests. */
const uploads = [
  upload({ at: 1, results: tests('a', 200) }),
  upload({ at: 2, results: tests('b', 1500) }),
  upload({ at: 2, results: tests('c', 3) }),
  upload({ at: 1, results: tests('d', 4000), configuration: { style: 'debug' } }),
  upload({ at: 1, results: tests('b', 2000) }),
  upload({ at: 0, results: tests('a', 300), suite: 'other' }),
];

/** Makes every other commit fail after it has stored the changes that `keeps` picks, and before its checkpoint. */
function withHalfCommits(stores: Stores, keeps: Iterator<boolean>) {
  let commits = 0;
  const readStore = Object.create(stores.readStore);
  readStore.openGeneration = async (id: string) => {
    const real = await stores.readStore.openGeneration(id);
    const commit: Generation['commit'] = async (changes, from, to) => {
      if (commits++ % 2 === 1) return real!.commit(changes, from, to);
      await real!.commit(
        changes.filter(() => keeps.next().value),
        from,
        from,
      );
      throw new Unavailable('The commit broke off');
    };
    return real && Object.assign(Object.create(real), { commit });
  };
  return { ...stores, readStore };
}

onShapes(EACH_READ_STORE, (environment) => {
  it('leaves the same rows when batches are half applied and events come again', async () => {
    const reference = await newStores();
    await receive(reference, ...uploads);
    const expected = await dump(await project(reference));

    const property = fc.asyncProperty(fc.infiniteStream(fc.boolean()), async (keeps) => {
      const { readStore } = await newStores(readStoreSettings(scratchFolder(), await environment()));
      expect(await dump(await project(withHalfCommits({ log: reference.log, readStore }, keeps)))).toEqual(expected);
    });
    await fc.assert(property, { seed: 9, numRuns: IS_THOROUGH ? 5 : 1, endOnFailure: true });
  }, 300_000);
});
