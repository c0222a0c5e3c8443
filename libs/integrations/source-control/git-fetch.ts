import { spawn } from 'node:child_process';
import { readdir, rm, stat } from 'node:fs/promises';
import type { Socket } from 'node:net';
import { join } from 'node:path';
import { messageOf } from '@libs/support/errors';
import { gitEnvironment, gitFailure } from './git-process';

const ORIGIN_REFS = 'refs/remotes/origin';
const FETCH = [
  'fetch',
  // It is the sign of life.
  '--progress',
  // A deleted branch "fix" would stand in the way of a new "fix/login" for good.
  '--prune',
  // A mirror's own refspec would write to refs/heads too, where nothing is pruned.
  '--refmap=',
  '--no-tags',
  '--no-prune-tags',
  '--no-recurse-submodules',
  'origin',
  `+refs/heads/*:${ORIGIN_REFS}/*`,
];
const SILENCE_MS = 120_000;
/** Git holds the lock of a ref for moments. */
const STALE_LOCK_MS = 600_000;
const KEPT_OUTPUT = 65_536;
/** Git names only one damaged ref at a time. */
const MOST_REPAIRS = 20;

/** Brings the origin's branches into a clone, clearing away what a killed git or a power cut has left in the way. */
export async function fetchOrigin(clone: string, gitFolder: string, silenceMs = SILENCE_MS): Promise<void> {
  for (let repairs = 0; ; repairs++) {
    const failure = await runFetch(clone, silenceMs);
    if (failure === undefined) return;
    // Where the server may not repair, git's message names the file for someone who may.
    const isRepaired = repairs < MOST_REPAIRS && (await repair(gitFolder, failure).catch(() => false));
    if (!isRepaired) throw gitFailure('fetch', failure);
  }
}

/** What git wrote, if it failed. It may take any time, as long as it shows progress. */
function runFetch(clone: string, silenceMs: number): Promise<string | undefined> {
  // A session of its own has no terminal for ssh to ask on, and can be ended together with git's helpers.
  const detached = process.platform !== 'win32';
  const git = spawn('git', ['-C', clone, ...FETCH], {
    env: gitEnvironment(process.env),
    stdio: ['ignore', 'ignore', 'pipe'],
    detached,
  });
  const stop = (): void => {
    try {
      process.kill(detached ? -git.pid! : git.pid!);
    } catch {
      // It has ended by itself.
    }
  };
  process.once('exit', stop);
  let output = '';
  const silence = setTimeout(() => {
    output = `fatal: the origin has sent nothing for ${silenceMs / 1000} s`;
    stop();
    git.stderr.destroy();
  }, silenceMs);
  git.stderr.setEncoding('utf8').on('data', (text: string) => {
    output = (output + text).slice(-KEPT_OUTPUT);
    silence.refresh();
  });
  // A fetch must not keep a stopping server alive.
  for (const handle of [git, git.stderr as Socket, silence]) handle.unref();
  return new Promise<string | undefined>((done) => {
    git.on('error', (error) => done(messageOf(error))).on('close', (code) => done(code === 0 ? undefined : output));
  }).finally(() => {
    clearTimeout(silence);
    process.off('exit', stop);
  });
}

/** Removes only stale locks and damaged copies of the origin's refs, which the next fetch writes again. */
async function repair(gitFolder: string, failure: string): Promise<boolean> {
  const damaged = /bad object (refs\/remotes\/origin\/\S+)|'(refs\/remotes\/origin\/\S+)': reference broken/.exec(
    failure,
  );
  const names = await readdir(join(gitFolder, ORIGIN_REFS), { recursive: true }).catch(() => []);
  let isRepaired = false;
  for (const name of ['packed-refs.lock', ...names.map((name) => `${ORIGIN_REFS}/${name}`)]) {
    const file = join(gitFolder, name);
    if (name !== (damaged?.[1] ?? damaged?.[2]) && !(await isStaleLock(file))) continue;
    await rm(file);
    isRepaired = true;
  }
  return isRepaired;
}

async function isStaleLock(file: string): Promise<boolean> {
  const found = file.endsWith('.lock') ? await stat(file).catch(() => undefined) : undefined;
  return found !== undefined && Date.now() - found.mtimeMs > STALE_LOCK_MS;
}
