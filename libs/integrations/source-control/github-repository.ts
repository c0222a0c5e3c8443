import { DEFAULT_BRANCH } from '@libs/domain/commits/branches';
import { Unavailable } from '@libs/domain/errors';
import type { GitHubApi, Page } from './github-api';
import { DEFAULT_BRANCH_NAMES, isBranchName, type SourceCommit, type SourceControl } from './source-control';

interface GitHubCommit {
  sha: string;
  parents: { sha: string }[];
  commit: { message: string; author: { name?: string; email?: string } | null; committer: { date: string } | null };
}

const PER_PAGE = 100;

export class GitHubRepository implements SourceControl {
  private defaultBranch?: string;

  /** `slug` is "owner/name". */
  constructor(
    private readonly api: GitHubApi,
    private readonly slug: string,
  ) {}

  refresh(): Promise<boolean> {
    return Promise.resolve(false);
  }

  async resolve(hashPrefix: string): Promise<string | undefined> {
    // A private repository without a token answers 404 to everything, which must not read as "no such commit".
    await this.nameOf(DEFAULT_BRANCH);
    const hash = (await this.list(hashPrefix, 1))?.body[0]?.sha;
    return hash?.startsWith(hashPrefix) ? hash : undefined;
  }

  /** Exact only where the history is linear, so callers check what they get. */
  async behindTip(branch: string, steps: number): Promise<string | undefined> {
    const name = await this.nameOf(branch);
    return name && (await this.list(name, 1, steps + 1))?.body[0]?.sha;
  }

  /** GitHub searches only the default branch, and only for whole words. */
  async search(text: string): Promise<SourceCommit[]> {
    const query = new URLSearchParams({
      q: `repo:${this.slug} ${text.replace(/\W+/g, ' ').trim()}`,
      per_page: `${PER_PAGE}`,
    });
    return (
      (await this.api.get<{ items: GitHubCommit[] }>(`search/commits?${query.toString()}`))?.body.items.map(
        toSourceCommit,
      ) ?? []
    );
  }

  /** The list has the commits of merged branches too, and not always after their children. */
  async *history(hash: string): AsyncIterable<SourceCommit> {
    const listed = new Map<string, GitHubCommit>();
    let wanted: string | undefined = hash;
    for (let page = await this.list(hash, PER_PAGE); page && wanted;) {
      for (const commit of page.body) listed.set(commit.sha, commit);
      for (let commit: GitHubCommit | undefined; (commit = listed.get(wanted ?? '')); wanted = commit.parents[0]?.sha) {
        listed.delete(commit.sha);
        yield toSourceCommit(commit);
      }
      page = wanted && page.links.next ? await this.api.get<GitHubCommit[]>(page.links.next) : undefined;
    }
  }

  async forkPoint(hash: string, branch: string): Promise<string | undefined> {
    const name = await this.nameOf(branch);
    if (!name) return undefined;
    const range = `${name.split('/').map(encodeURIComponent).join('/')}...${hash}`;
    return (await this.api.get<{ merge_base_commit: GitHubCommit }>(`repos/${this.slug}/compare/${range}?per_page=1`))
      ?.body.merge_base_commit.sha;
  }

  /** GitHub tells only of the branches that end in it. */
  async branchesWith(hash: string): Promise<string[]> {
    const page = await this.api.get<{ name: string }[]>(`repos/${this.slug}/commits/${hash}/branches-where-head`);
    return page?.body.map(({ name }) => name) ?? [];
  }

  /** With one commit a page, the last page's number is the count. It includes merged commits. */
  async depth(hash: string): Promise<number | undefined> {
    const page = await this.list(hash, 1);
    return page?.links.last ? Number(new URL(page.links.last).searchParams.get('page')) : page?.body.length;
  }

  private list(sha: string, perPage: number, page = 1): Promise<Page<GitHubCommit[]> | undefined> {
    return this.api.get(`repos/${this.slug}/commits?sha=${encodeURIComponent(sha)}&per_page=${perPage}&page=${page}`);
  }

  private async nameOf(branch: string): Promise<string | undefined> {
    if (branch !== DEFAULT_BRANCH) return isBranchName(branch) ? branch : undefined;
    this.defaultBranch ??= (await this.api.get<{ default_branch: string }>(`repos/${this.slug}`))?.body.default_branch;
    if (!this.defaultBranch)
      throw new Unavailable(`GitHub shows no repository ${this.slug}. A private one needs a token`);
    return DEFAULT_BRANCH_NAMES.includes(this.defaultBranch) ? this.defaultBranch : DEFAULT_BRANCH;
  }
}

function toSourceCommit({ sha, commit: { message, author, committer } }: GitHubCommit): SourceCommit {
  const name = author?.name || author?.email;
  return {
    hash: sha,
    timestamp: Math.floor(Date.parse(committer?.date ?? '') / 1000) || 1,
    author: name ? { name, ...(author.email && { emails: [author.email] }) } : undefined,
    message,
  };
}
