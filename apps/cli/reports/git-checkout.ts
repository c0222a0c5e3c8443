import { spawnSync } from 'node:child_process';
import { ORDERS_PER_SECOND } from '@libs/domain/commits/commit';
import { repositoryName } from '../ci/repository-name';

export interface CheckedOutCommit {
  hash: string;
  timestamp: number;
  /** As far as the clone's depth lets it be counted. */
  order: number;
  author: string;
  email: string;
  message: string;
  parents: string[];
}

export interface Ancestor {
  hash: string;
  timestamp: number;
  parents: string[];
  author: { name: string; email: string };
  /** Its first line. */
  message: string;
}

const SUBJECT_CHARACTERS = 500;

/** The git checkout around the working folder. Whatever it cannot tell is undefined. */
export class GitCheckout {
  /** What git last complained of: in a container it often refuses a checkout that another user owns. */
  complaint?: string;

  commit(ref: string): CheckedOutCommit | undefined {
    const log = (count: number, format: string): string | undefined =>
      this.git(
        'log',
        '--no-show-signature',
        '--first-parent',
        `-${count}`,
        `--format=${format}`,
        '--end-of-options',
        `${ref}^{commit}`,
        '--',
      );
    const [hash, time, author = '', email = '', message = ''] =
      log(1, '%H%x00%ct%x00%an%x00%ae%x00%B')?.split('\0') ?? [];
    if (!hash) return undefined;
    const times = log(ORDERS_PER_SECOND, '%ct')?.split('\n') ?? [];
    const firstOther = times.findIndex((other) => other !== time);
    const order = Math.max(0, (firstOther < 0 ? times.length : firstOther) - 1);
    return {
      hash,
      timestamp: Number(time),
      order,
      author,
      email,
      message,
      parents: this.history(hash, 1)[0]?.parents ?? [],
    };
  }

  /** A commit and those before it, newest first. Only the raw headers have the parents that a shallow clone lacks. */
  history(ref: string, count: number, ...flags: string[]): Ancestor[] {
    const entries = this.git(
      'rev-list',
      '--header',
      ...flags,
      `-${count}`,
      '--end-of-options',
      `${ref}^{commit}`,
      '--',
    );
    return (entries ?? '').split('\0').filter(Boolean).map(readHeader);
  }

  /** The hashes of the commits before one, nearest first. */
  ancestorsOf(ref: string, count: number): string[] {
    return [...new Set(this.history(ref, count).flatMap(({ parents }) => parents))].slice(0, count);
  }

  /** Also of a parent that a shallow clone names and does not have, as in HEAD^ or HEAD^2. */
  hashOf(ref: string): string | undefined {
    const [found] = this.history(ref, 1);
    if (found) return found.hash;
    const [, child, mark, digits] = /^(.+)([~^])(\d*)$/.exec(ref) ?? [];
    if (!child) return undefined;
    const count = Number(digits || 1);
    const [commit] = this.history(mark === '~' && count > 1 ? `${child}~${count - 1}` : child, 1);
    return commit?.parents[mark === '^' ? count - 1 : 0];
  }

  hasBranch(name: string): boolean {
    return [`refs/remotes/origin/${name}`, `refs/heads/${name}`].some((ref) => this.git('show-ref', '--verify', ref));
  }

  /** As it was when the clone was made. */
  defaultBranch(): string | undefined {
    return this.git('symbolic-ref', '--quiet', 'refs/remotes/origin/HEAD')?.replace(/^refs\/remotes\/origin\//, '');
  }

  branch(): string | undefined {
    return this.git('symbolic-ref', '--quiet', 'HEAD')?.replace(/^refs\/heads\//, '');
  }

  root(): string | undefined {
    return this.git('rev-parse', '--show-toplevel');
  }

  repository(): string | undefined {
    return repositoryName(this.git('config', '--get', 'remote.origin.url') ?? this.root());
  }

  /** Where the checkout left another branch, by the remote's copy of it if there is one. */
  mergeBase(branch: string): string | undefined {
    return (
      this.git('merge-base', 'HEAD', `refs/remotes/origin/${branch}`) ??
      this.git('merge-base', 'HEAD', `refs/heads/${branch}`)
    );
  }

  private git(...args: string[]): string | undefined {
    const { status, stdout, stderr, error } = spawnSync('git', args, { encoding: 'utf8', maxBuffer: 2 ** 27 });
    if (status === 0) return stdout.trim() || undefined;
    this.complaint = error ? 'git cannot be run' : stderr.split('\n', 1)[0] || this.complaint;
    return undefined;
  }
}

function readHeader(entry: string): Ancestor {
  const [header = '', ...paragraphs] = entry.split('\n\n');
  const [, name = '', email = ''] = /^author (.*?) ?<(.*)>/m.exec(header) ?? [];
  return {
    hash: header.split('\n', 1)[0]!,
    timestamp: Number(/^committer .*> (\d+)/m.exec(header)?.[1] ?? 0),
    parents: header.match(/(?<=^parent )\w+$/gm) ?? [],
    author: { name, email },
    message: (paragraphs[0] ?? '').split('\n', 1)[0]!.trim().slice(0, SUBJECT_CHARACTERS),
  };
}
