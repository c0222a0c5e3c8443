import { spawnSync } from 'node:child_process';
import { ORDERS_PER_SECOND } from '@libs/domain/commits/commit';
import { repositoryName } from './ci-build';

export interface CheckedOutCommit {
  hash: string;
  timestamp: number;
  /** As far as the clone's depth lets it be counted. */
  order: number;
  author: string;
  email: string;
  message: string;
}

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
    return { hash, timestamp: Number(time), order, author, email, message };
  }

  /** A commit and its first parents, nearest first. A shallow clone names one more than it has. */
  ancestry(ref: string, count: number): string[] {
    const hashes =
      this.git('rev-list', '--first-parent', `-${count}`, '--end-of-options', `${ref}^{commit}`, '--')?.split('\n') ??
      [];
    const beyond =
      hashes.length > 0 && /^tree \w+\nparent (\w+)/.exec(this.git('cat-file', 'commit', hashes.at(-1)!) ?? '')?.[1];
    return beyond ? [...hashes, beyond] : hashes;
  }

  branch(): string | undefined {
    return this.git('symbolic-ref', '--quiet', 'HEAD')?.replace(/^refs\/heads\//, '');
  }

  repository(): string | undefined {
    return repositoryName(this.git('config', '--get', 'remote.origin.url') ?? this.git('rev-parse', '--show-toplevel'));
  }

  /** Where the checkout left another branch, by the remote's copy of it if there is one. */
  mergeBase(branch: string): string | undefined {
    return (
      this.git('merge-base', 'HEAD', `refs/remotes/origin/${branch}`) ??
      this.git('merge-base', 'HEAD', `refs/heads/${branch}`)
    );
  }

  private git(...args: string[]): string | undefined {
    const { status, stdout, stderr, error } = spawnSync('git', args, { encoding: 'utf8', maxBuffer: 2 ** 24 });
    if (status === 0) return stdout.trim() || undefined;
    this.complaint = error ? 'git cannot be run' : stderr.split('\n', 1)[0] || this.complaint;
    return undefined;
  }
}
