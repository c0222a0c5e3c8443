import { canonicalBranch, DEFAULT_BRANCH } from '@libs/domain/commits/branches';
import { Unavailable } from '@libs/support/errors';
import { firstOnBranch } from './first-on-branch';
import { type GitHubApi, type Page, TooCostly } from './github-api';
import { DEFAULT_BRANCH_NAMES, isBranchName, type SourceCommit, type SourceControl } from './source-control';

interface GitHubCommit {
  sha: string;
  parents: { sha: string }[];
  commit: { message: string; author: { name?: string; email?: string } | null; committer: { date: string } | null };
}

interface BranchNames {
  /** The one that the repository's settings name. */
  default: string;
  /** The one that the API's `main` stands for, if the repository has any. */
  main?: string;
}

const PER_PAGE = 100;
/** A commit is listed after its children, even those that a wrong clock dated earlier. */
const CLOCK_SKEW_SECONDS = 86_400;

export class GitHubRepository implements SourceControl {
  private names?: BranchNames;
  /** One look-up asks for the same range several times, and GitHub takes ten seconds to give up on it. */
  private costlyRange?: string;

  /** `slug` is "owner/name". */
  constructor(
    private readonly api: GitHubApi,
    private readonly slug: string,
  ) {}

  /** Only the names of the branches are kept here, and they can be changed on GitHub. */
  async refresh(): Promise<boolean> {
    const before = this.names;
    if (!before) return false;
    this.names = await this.askNames();
    return before.default !== this.names.default || before.main !== this.names.main;
  }

  async defaultBranch(): Promise<string> {
    return canonicalBranch((await this.branchNames()).default);
  }

  async resolve(hashPrefix: string): Promise<string | undefined> {
    // A private repository without a token answers 404 to everything, which must not read as "no such commit".
    await this.branchNames();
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
    if (range !== this.costlyRange) {
      try {
        const address = `repos/${this.slug}/compare/${range}?per_page=1`;
        const page = await this.api.get<{ merge_base_commit: GitHubCommit }>(address, { mayBeCostly: true });
        return page?.body.merge_base_commit.sha;
      } catch (error) {
        if (!(error instanceof TooCostly)) throw error;
        this.costlyRange = range;
      }
    }
    // A comparison works out the whole diff, which is too much for a far branch. Lists of commits need none.
    return firstOnBranch(this.history(hash), (commit) => this.isOn(name, commit));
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

  /** Looks among the branch's commits of that time. */
  private async isOn(name: string, { hash, timestamp }: SourceCommit): Promise<boolean> {
    const until = new Date((timestamp + 1) * 1000).toISOString().replace('.000', '');
    let address: string | undefined =
      `repos/${this.slug}/commits?sha=${encodeURIComponent(name)}&until=${until}&per_page=${PER_PAGE}&page=1`;
    while (address) {
      const page: Page<GitHubCommit[]> | undefined = await this.api.get(address);
      const commits: SourceCommit[] = page?.body.map(toSourceCommit) ?? [];
      if (commits.some((commit) => commit.hash === hash)) return true;
      const hasPassed = (commits.at(-1)?.timestamp ?? 0) < timestamp - CLOCK_SKEW_SECONDS;
      address = hasPassed ? undefined : page?.links.next;
    }
    return false;
  }

  private list(sha: string, perPage: number, page = 1): Promise<Page<GitHubCommit[]> | undefined> {
    return this.api.get(`repos/${this.slug}/commits?sha=${encodeURIComponent(sha)}&per_page=${perPage}&page=${page}`);
  }

  private async nameOf(branch: string): Promise<string | undefined> {
    if (branch !== DEFAULT_BRANCH) return isBranchName(branch) ? branch : undefined;
    return (await this.branchNames()).main;
  }

  private async branchNames(): Promise<BranchNames> {
    return (this.names ??= await this.askNames());
  }

  private async askNames(): Promise<BranchNames> {
    const named = (await this.api.get<{ default_branch: string }>(`repos/${this.slug}`))?.body.default_branch;
    if (!named) throw new Unavailable(`GitHub shows no repository ${this.slug}. A private one needs a token`);
    if (DEFAULT_BRANCH_NAMES.includes(named)) return { default: named, main: named };
    for (const main of DEFAULT_BRANCH_NAMES) if (await this.list(main, 1)) return { default: named, main };
    return { default: named };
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
