import { execFile } from 'node:child_process';
import { resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { canonicalBranch, DEFAULT_BRANCH } from '@libs/domain/commits/branches';
import { Unavailable } from '@libs/support/errors';
import { fetchOrigin } from './git-fetch';
import { gitEnvironment, gitFailure } from './git-process';
import { DEFAULT_BRANCH_NAMES, isBranchName, type SourceCommit, type SourceControl } from './source-control';

const FORMAT = ['--no-show-signature', '--encoding=UTF-8', '-z', '--format=%H%n%P%n%ct%n%an%n%ae%n%B'];
/** Most walks end after a commit or two. */
const PAGES = { first: 16, largest: 1024 };
const TIMEOUT_MS = 120_000;
/** Uploads of unknown commits cannot make it fetch more often than this. */
const FETCH_GAP_MS = 1000;

/** A clone on this machine, bare or not. Text from an upload reaches git only as hex digits or inside a full ref name. */
export class GitClone implements SourceControl {
  private lastFetch: Promise<unknown> = Promise.resolve();
  private nextFetch?: Promise<boolean>;

  constructor(
    private readonly path: string,
    private readonly fetches: boolean,
  ) {}

  /** Callers share a fetch, but only one that starts after they asked. */
  refresh(): Promise<boolean> {
    if (!this.fetches) return Promise.resolve(false);
    if (this.nextFetch) return withinTimeout(this.nextFetch);
    const fetch = this.lastFetch.then(async () => {
      this.nextFetch = undefined;
      if (!(await this.git('config', '--get', 'remote.origin.url'))) return false;
      await fetchOrigin(this.path, resolve(this.path, (await this.git('rev-parse', '--git-common-dir'))!));
      return true;
    });
    this.lastFetch = fetch.catch(() => undefined).then(() => sleep(FETCH_GAP_MS, undefined, { ref: false }));
    return withinTimeout((this.nextFetch = fetch));
  }

  async defaultBranch(): Promise<string | undefined> {
    // In a checkout, HEAD is only what someone is working on.
    const isBare = (await this.git('rev-parse', '--is-bare-repository')) === 'true';
    const ref = await this.git('symbolic-ref', '--quiet', isBare ? 'HEAD' : 'refs/remotes/origin/HEAD');
    return ref && canonicalBranch(branchNameOf(ref));
  }

  async resolve(hashPrefix: string): Promise<string | undefined> {
    const hash = await this.commitAt(hashPrefix);
    // A branch or a tag can be named like a hash.
    return hash?.startsWith(hashPrefix) ? hash : undefined;
  }

  async behindTip(branch: string, steps: number): Promise<string | undefined> {
    const [ref] = await this.refsOf(branch);
    return ref && this.commitAt(`${ref}~${steps}`);
  }

  search(text: string): Promise<SourceCommit[]> {
    return this.log('--branches', '--remotes', '--fixed-strings', `--grep=${text}`, '--max-count=2000');
  }

  async *history(hash: string): AsyncIterable<SourceCommit> {
    for (let next: string | undefined = hash, size = PAGES.first; next; size = Math.min(size * 4, PAGES.largest)) {
      const page = await this.log('--first-parent', `--max-count=${size}`, '--end-of-options', next);
      yield* page;
      next = page.at(-1)?.parent;
    }
  }

  async forkPoint(hash: string, branch: string): Promise<string | undefined> {
    const refs = await this.refsOf(branch);
    return refs.length > 0 ? this.git('merge-base', '--end-of-options', hash, ...refs) : undefined;
  }

  async branchesWith(hash: string): Promise<string[]> {
    const refs = await this.git(
      'for-each-ref',
      `--contains=${hash}`,
      '--format=%(refname)',
      'refs/remotes/origin',
      'refs/heads',
    );
    return (refs?.split('\n') ?? []).map(branchNameOf).filter((name) => name !== 'HEAD');
  }

  async depth(hash: string): Promise<number | undefined> {
    if ((await this.git('rev-parse', '--is-shallow-repository')) === 'true') return undefined;
    return Number(await this.git('rev-list', '--count', '--first-parent', '--end-of-options', hash, '--'));
  }

  /** The paths of a commit's files, or of those among some that it has. */
  async filesAt(hash: string, among: readonly string[] = []): Promise<string[]> {
    const listed = await this.git('ls-tree', '-r', '-z', '--name-only', '--full-tree', hash, '--', ...among);
    return listed?.split('\0').filter(Boolean) ?? [];
  }

  async textAt(hash: string, path: string): Promise<string> {
    return (await this.git('cat-file', 'blob', `${hash}:${path}`)) ?? '';
  }

  /** The origin's copy first, since a fetch moves only that. */
  private async refsOf(branch: string): Promise<string[]> {
    if (!isBranchName(branch)) return [];
    const names = branch === DEFAULT_BRANCH ? DEFAULT_BRANCH_NAMES : [branch];
    const candidates = names.map((name) => [`refs/remotes/origin/${name}`, `refs/heads/${name}`]);
    const existing = (await this.git('for-each-ref', '--format=%(refname)', ...candidates.flat()))?.split('\n') ?? [];
    const found = candidates
      .map((refs) => refs.filter((ref) => existing.includes(ref)))
      .filter((refs) => refs.length > 0);
    // The clone keeps a branch of its own after the origin has renamed it.
    return found.find(([ref]) => ref!.startsWith('refs/remotes/')) ?? found[0] ?? [];
  }

  private commitAt(revision: string): Promise<string | undefined> {
    return this.git('rev-parse', '--verify', '--quiet', '--end-of-options', `${revision}^{commit}`);
  }

  private async log(...args: string[]): Promise<(SourceCommit & { parent?: string })[]> {
    const records = (await this.git('log', ...FORMAT, ...args, '--'))?.split('\0').filter(Boolean) ?? [];
    return records.map((record) => {
      const [hash, parents, time, name, email, ...lines] = record.split('\n');
      const author = (name || email) && { name: name || email!, ...(email && { emails: [email] }) };
      return {
        hash: hash!,
        parent: parents!.split(' ')[0],
        timestamp: Number(time),
        author: author || undefined,
        message: lines.join('\n'),
      };
    });
  }

  /** Undefined when git says no, as opposed to failing. */
  private git(...args: string[]): Promise<string | undefined> {
    const options = { timeout: TIMEOUT_MS, maxBuffer: 2 ** 28, env: gitEnvironment(process.env) };
    return new Promise((done, fail) =>
      execFile('git', ['-C', this.path, ...args], options, (error, stdout, stderr) => {
        if (!error || error.code === 1) return done(stdout.trim() || undefined);
        fail(gitFailure(args[0]!, stderr || String(error.code ?? 'it timed out')));
      }),
    );
  }
}

const branchNameOf = (ref: string): string => ref.replace(/^refs\/(heads|remotes\/origin)\//, '');

/** Only the caller gives up. A large fetch that was ended too would start from nothing each time, and never finish. */
function withinTimeout<T>(fetch: Promise<T>): Promise<T> {
  return new Promise((done, fail) => {
    const timer = setTimeout(() => fail(new Unavailable('git fetch is still running')), TIMEOUT_MS).unref();
    void fetch.then(done, fail).finally(() => clearTimeout(timer));
  });
}
