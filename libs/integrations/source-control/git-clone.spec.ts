import { once } from 'node:events';
import { existsSync, utimesSync, writeFileSync } from 'node:fs';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import { join } from 'node:path';
import { scratchFolder } from '../../../test/support/cleanup';
import { GitRepository } from '../../../test/support/git';
import { T0 } from '../../../test/support/uploads';
import { GitClone } from './git-clone';
import { fetchOrigin } from './git-fetch';
import { gitFailure } from './git-process';
import { Repository } from './repository';

/** A clone that has fetched once, from an origin with the branches main and fix. */
async function cloned(...flags: string[]) {
  const origin = new GitRepository();
  origin.commit('First', T0);
  origin.git(['branch', 'fix']);
  const path = join(scratchFolder(), 'clone');
  origin.git(['clone', '--quiet', ...flags, origin.path, path]);
  await new GitClone(path, true).refresh();
  // A new one each time has no wait between its fetches.
  const find = (hash: string) => new Repository('app', new GitClone(path, true), false).find(hash);
  return { origin, path, find };
}

it.each(['--mirror', '--bare', '--no-checkout'])(
  'fetches after fix gives way to fix/login, cloned %s',
  async (flag) => {
    const { origin, path, find } = await cloned(flag);
    origin.git(['branch', '--delete', 'fix']);
    origin.git(['checkout', '--quiet', '-b', 'fix/login']);
    const hash = origin.commit('Second', T0 + 60);
    expect(await new GitClone(path, true).refresh()).toBe(true);
    expect(await find(hash)).toMatchObject({ hash, branch: 'fix/login' });
  },
);

it("leaves the clone's own branches and tags alone", async () => {
  const { origin, path } = await cloned('--bare', '--config', 'fetch.pruneTags=true');
  origin.git(['-C', path, 'tag', 'kept', 'main']);
  origin.git(['branch', '--delete', 'fix']);
  await new GitClone(path, true).refresh();
  expect(origin.git(['-C', path, 'for-each-ref', '--format=%(refname)']).split('\n')).toEqual([
    'refs/heads/fix',
    'refs/heads/main',
    'refs/remotes/origin/main',
    'refs/tags/kept',
  ]);
});

it('follows an origin that renames its default branch', async () => {
  const { origin, find } = await cloned('--bare');
  origin.git(['branch', '--move', 'trunk']);
  expect(await find(origin.commit('Second', T0 + 60))).toMatchObject({ branch: 'main' });
});

it('clears the lock of a killed git, but not that of a running one', async () => {
  const { origin, path, find } = await cloned('--bare');
  const lock = join(path, 'refs/remotes/origin/main.lock');
  writeFileSync(lock, '');
  const hash = origin.commit('Second', T0 + 60);
  await expect(find(hash)).rejects.toThrow(/git fetch failed: .*main\.lock/);
  utimesSync(lock, T0, T0);
  expect(await find(hash)).toMatchObject({ hash, branch: 'main' });
  expect(existsSync(lock)).toBe(false);
});

it('finds a commit although another branch cannot be fetched', async () => {
  const { origin, path, find } = await cloned('--bare');
  writeFileSync(join(path, 'refs/remotes/origin/fix.lock'), '');
  const hash = origin.commit('Second', T0 + 60);
  origin.git(['branch', '--force', 'fix']);
  expect(await find(hash)).toMatchObject({ hash, branch: 'main' });
});

it('fetches again the refs that a power cut has damaged', async () => {
  const { origin, path, find } = await cloned('--bare');
  writeFileSync(join(path, 'refs/remotes/origin/main'), '');
  writeFileSync(join(path, 'refs/remotes/origin/fix'), `${'1'.repeat(40)}\n`);
  expect(await find(origin.commit('Second', T0 + 60))).toMatchObject({ branch: 'main' });
});

it('ends a fetch from an origin that says nothing, with its connection', async () => {
  const { origin, path } = await cloned('--bare');
  const closings: Promise<unknown>[] = [];
  const silent = createServer((socket: Socket) => closings.push(once(socket.resume(), 'close')));
  await once(silent.listen(0, '127.0.0.1'), 'listening');
  const url = `http://127.0.0.1:${(silent.address() as AddressInfo).port}/`;
  origin.git(['-C', path, 'remote', 'set-url', 'origin', url]);
  origin.git(['-C', path, 'config', 'remote.origin.proxy', '']);
  await expect(fetchOrigin(path, path, 500)).rejects.toThrow('the origin has sent nothing');
  await Promise.all([...closings, once(silent.close(), 'close')]);
});

it.each([
  ['remote: Counting: 1%\rwarning: x\nerror: cannot lock ref\nhint: y', /failed: error: cannot lock ref$/],
  ["fatal: unable to access 'https://u:secret@git.test/': SSL certificate problem", /\/\/\*\*\*@git.*GIT_SSL_CAINFO/],
  ["fatal: Unsupported proxy syntax in 'u:secret@proxy:x'", /'\*\*\*@proxy/],
  ['Host key verification failed.\nfatal: Could not read from remote repository.', /known_hosts/],
])('gives the cause in %j, without secrets', (output, message) =>
  expect(gitFailure('fetch', output).message).toMatch(message),
);
