import type { Cause } from '@libs/analysis/build-times/cause';
import { compareBuilds } from '@libs/analysis/build-times/compare-builds';
import type { TableReader } from '@libs/read-store/read-store';
import type { TimedBuild } from '../../build-times/build-times.tables';
import { readProfile } from './read-profile';

const MOST_PAIRS = 10_000;

/** Remembers the causes between two uploads, which never change. For a large project, each pair takes half a second. */
export class BuildCauses {
  private readonly byPair = new Map<string, Cause[]>();

  /** Undefined if one of them has just been withdrawn. */
  async between(tables: TableReader, base: TimedBuild, head: TimedBuild): Promise<Cause[] | undefined> {
    const key = `${base.uploadId} ${head.uploadId}`;
    if (this.byPair.has(key)) return this.byPair.get(key);
    const [before, after] = await Promise.all([readProfile(tables, base), readProfile(tables, head)]);
    if (!before || !after) return undefined;
    if (this.byPair.size >= MOST_PAIRS) this.byPair.delete(this.byPair.keys().next().value!);
    return this.byPair.set(key, compareBuilds(before, after).causes).get(key);
  }
}
