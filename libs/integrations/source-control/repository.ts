import { canonicalBranch, DEFAULT_BRANCH } from '@libs/domain/commits/branches';
import { type Commit, ORDERS_PER_SECOND } from '@libs/domain/commits/commit';
import { parseIdentifier, parseRevision } from '@libs/domain/commits/references';
import { withoutMiddle } from '@libs/domain/results/shorten-log';
import type { SourceCommit, SourceControl } from './source-control';
import { type Trailers, trailersOf } from './trailers';

const MESSAGE_BYTES = 1_000_000;
/** Git's own shortest. */
const SHORTEST_HASH = 4;

/** Makes the API's commits out of what source control holds. */
export class Repository {
  constructor(
    readonly id: string,
    private readonly source: SourceControl,
    /** Whether a commit without a "Canonical link" gets an identifier too, by counting. */
    private readonly countsIdentifiers: boolean,
  ) {}

  /** `hint` is the branch that the sender named. */
  find(ref: string, hint?: string): Promise<Commit | undefined> {
    return this.afterRefreshIfNeeded(async () => {
      const hash = await this.hashOf(ref.trim());
      const branch = hash && (await this.branchOf(hash, hint));
      if (hash && branch) for await (const commit of this.history(hash, branch)) return commit;
      return undefined;
    });
  }

  /** The full hash of a commit that a client registered. One that wrongly claims the default branch is not found. */
  locate({ hash, revision, branch }: Pick<Commit, 'hash' | 'revision' | 'branch'>): Promise<string | undefined> {
    return this.afterRefreshIfNeeded(async () => {
      const found = await (hash ? this.byHash(hash) : this.hashOf(`r${revision}`));
      return found && (branch !== DEFAULT_BRANCH || (await this.source.forkPoint(found, branch)) === found)
        ? found
        : undefined;
    });
  }

  async tipOf(branch: string): Promise<string | undefined> {
    await this.source.refresh();
    return this.source.behindTip(branch, 0);
  }

  /** A commit and those before it on its branch, newest first. Another branch ends where it left the default one. */
  async *history(hash: string, branch: string): AsyncIterable<Commit> {
    const fork = branch === DEFAULT_BRANCH ? undefined : await this.source.forkPoint(hash, DEFAULT_BRANCH);
    let depths: Promise<(number | undefined)[]> | undefined;
    const counted = async (stepsBack: number): Promise<string | undefined> => {
      depths ??= Promise.all([this.source.depth(hash), fork ? this.source.depth(fork) : 0]);
      const [top, base] = await depths;
      if (top === undefined || base === undefined || top - stepsBack <= base) return undefined;
      return `${fork ? `${base}.` : ''}${top - stepsBack - base}@${branch}`;
    };
    let stepsBack = 0;
    for await (const [found, order] of withOrders(this.source.history(hash))) {
      if (found.hash === fork) return;
      const { revision, ...trailers } = trailersOf(found.message);
      const identifier =
        trailers.branch === branch ? trailers.identifier : this.countsIdentifiers && (await counted(stepsBack));
      stepsBack++;
      yield {
        repository_id: this.id,
        branch,
        timestamp: found.timestamp,
        order,
        hash: found.hash.slice(0, 40),
        ...(revision && { revision }),
        ...(identifier && { identifier }),
        ...(found.author && { author: found.author }),
        message: withoutMiddle(found.message.trimEnd().toWellFormed(), MESSAGE_BYTES),
      };
    }
  }

  private async afterRefreshIfNeeded<T>(look: () => Promise<T | undefined>): Promise<T | undefined> {
    const known = await look();
    if (known) return known;
    try {
      if (!(await this.source.refresh())) return undefined;
    } catch (error) {
      // A fetch that fails on one branch has still brought the others.
      const fetched = await look();
      if (fetched) return fetched;
      throw error;
    }
    return look();
  }

  private async hashOf(ref: string): Promise<string | undefined> {
    const revision = parseRevision(ref);
    if (revision)
      return (await this.byTrailer(`@${revision}`, (found) => found.revision === revision)) ?? this.byHash(ref);
    const { number, branch } = parseIdentifier(ref) ?? {};
    if (!number || !branch) return this.byHash(ref);
    const identifier = `${number}@${branch}`;
    return (
      (await this.byCounting(number, branch)) ??
      this.byTrailer(`/${number}@`, (found) => found.identifier === identifier)
    );
  }

  private async byHash(ref: string): Promise<string | undefined> {
    return /^[0-9a-f]{1,64}$/i.test(ref) && ref.length >= SHORTEST_HASH
      ? this.source.resolve(ref.toLowerCase())
      : undefined;
  }

  private async byTrailer(text: string, isWanted: (trailers: Trailers) => boolean): Promise<string | undefined> {
    // The oldest, since a cherry-pick may carry the same trailer.
    const found = (await this.source.search(text)).filter(({ message }) => isWanted(trailersOf(message)));
    return found.toReversed().sort((a, b) => a.timestamp - b.timestamp)[0]?.hash;
  }

  /** Steps back from the tip by the difference of the two identifiers, and makes sure that it has arrived. */
  private async byCounting(number: string, branch: string): Promise<string | undefined> {
    const identifierAt = async (hash: string | undefined): Promise<string | undefined> => {
      if (hash) for await (const commit of this.history(hash, branch)) return commit.identifier?.split('@')[0];
      return undefined;
    };
    const lastPart = (text: string | undefined): number => Number(text?.split('.').at(-1));
    const steps = lastPart(await identifierAt(await this.source.behindTip(branch, 0))) - lastPart(number);
    const hash = steps >= 0 ? await this.source.behindTip(branch, steps) : undefined;
    const found = await identifierAt(hash);
    // On a branch, the branch point may be left out.
    return found === number || found?.endsWith(`.${number}`) ? hash : undefined;
  }

  /** Undefined for a commit on no branch: a guess could put a pull request's run into the default branch's history. */
  private async branchOf(hash: string, hint: string | undefined): Promise<string | undefined> {
    const has = async (branch: string | undefined): Promise<boolean> =>
      branch !== undefined && (await this.source.forkPoint(hash, branch)) === hash;
    if (await has(DEFAULT_BRANCH)) return DEFAULT_BRANCH;
    for await (const { message } of this.source.history(hash)) {
      const { branch } = trailersOf(message);
      if (branch !== DEFAULT_BRANCH && (await has(branch))) return branch;
      break;
    }
    if (hint && canonicalBranch(hint) !== DEFAULT_BRANCH) return hint;
    const own = await this.source.defaultBranch();
    if (own !== DEFAULT_BRANCH && (await has(own))) return own;
    return (await this.source.branchesWith(hash)).find((branch) => canonicalBranch(branch) !== DEFAULT_BRANCH);
  }
}

/** A commit's order is the number of commits just before it that have the same time. */
async function* withOrders(history: AsyncIterable<SourceCommit>): AsyncIterable<[SourceCommit, number]> {
  const second: SourceCommit[] = [];
  const flush = (): [SourceCommit, number][] =>
    second.splice(0).map((commit, at, all) => [commit, (all.length - 1 - at) % ORDERS_PER_SECOND]);
  for await (const commit of history) {
    if (second[0] && second[0].timestamp !== commit.timestamp) yield* flush();
    second.push(commit);
  }
  yield* flush();
}
