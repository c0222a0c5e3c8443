import { readFile } from 'node:fs/promises';
import { DEFAULT_BRANCH } from '@libs/domain/commits/branches';
import { type CodeOwners, CODEOWNERS_PLACES, readCodeOwners } from '@libs/domain/owners/codeowners';
import { FileIndex } from '@libs/domain/owners/test-paths';
import { messageOf, Unavailable } from '@libs/support/errors';
import type { GitClone } from './git-clone';

const KEEP_MS = 5 * 60_000;

export interface Ownership {
  rules: CodeOwners;
  /** Only with a clone. */
  files?: FileIndex;
}

/** One repository's CODEOWNERS: the file that is named, or else the one on its clone's default branch. */
export class OwnersSource {
  private kept?: { ownership: Promise<Ownership | undefined>; at: number };

  constructor(
    private readonly file: string | undefined,
    private readonly clone: GitClone | undefined,
  ) {}

  /** Undefined if there is none. If it cannot be read again, the last one stands. */
  read(): Promise<Ownership | undefined> {
    const last = this.kept;
    if (last && performance.now() - last.at < KEEP_MS) return last.ownership;
    const ownership = this.readAnew().catch((error: unknown) => {
      if (last) return last.ownership;
      this.kept = undefined;
      throw new Unavailable(`CODEOWNERS cannot be read: ${messageOf(error)}`);
    });
    this.kept = { ownership, at: performance.now() };
    return ownership;
  }

  private async readAnew(): Promise<Ownership | undefined> {
    const { file, clone } = this;
    const tip = await clone?.behindTip((await clone.defaultBranch()) ?? DEFAULT_BRANCH, 0);
    const tree = clone && tip ? { clone, tip } : undefined;
    const path = file ?? (await tree?.clone.filesAt(tree.tip, CODEOWNERS_PLACES).then(firstPlace));
    if (!path) return undefined;
    const text = await (file ? readFile(file, 'utf8') : tree!.clone.textAt(tree!.tip, path));
    return { rules: readCodeOwners(text, path), files: tree && new FileIndex(await tree.clone.filesAt(tree.tip)) };
  }
}

const firstPlace = (present: readonly string[]): string | undefined =>
  CODEOWNERS_PLACES.find((place) => present.includes(place));
