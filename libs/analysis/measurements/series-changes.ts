import { type ChangePoint, changePointsOf } from './change-points';

/** A series is analysed in windows of so many points, each seen with a margin on both sides. */
const WINDOW = 200;
const MARGIN = 60;
/** Two windows may place one change a little apart. */
const OVERLAP = 5;
/** Values are kept in 32 bits. */
const LARGEST = 1e38;

/**
 * The changes of a series of any length, which grows at its end. Windows are counted from its first point, so one that
 * is complete never changes, and the answer is the same however the points came in.
 */
export class SeriesChanges {
  length = 0;
  private values = new Float32Array(16);
  /** Which commit each point is of, by any numbering that rises. */
  private commits = new Int32Array(16);
  private readonly complete: ChangePoint[][] = [];
  private all?: ChangePoint[];

  /** How many points `changes` has yet to look at. */
  get unanalysed(): number {
    return this.all ? 0 : this.length - this.complete.length * WINDOW;
  }

  add(commit: number, value: number): void {
    if (this.length === this.values.length) this.grow();
    this.commits[this.length] = commit;
    this.values[this.length++] = Math.max(-LARGEST, Math.min(LARGEST, value));
    this.all = undefined;
  }

  commitOf(point: number): number {
    return this.commits[point]!;
  }

  dropFrom(commit: number): void {
    const before = this.length;
    while (this.length > 0 && this.commits[this.length - 1]! >= commit) this.length--;
    if (this.length === before) return;
    this.complete.length = Math.min(this.complete.length, Math.max(0, Math.floor((this.length - MARGIN) / WINDOW)));
    this.all = undefined;
  }

  /** Oldest first. */
  changes(): ChangePoint[] {
    if (this.all) return this.all;
    const found = this.complete.flat();
    for (let start = this.complete.length * WINDOW; start < this.length; start += WINDOW) {
      const isComplete = start + WINDOW + MARGIN <= this.length;
      const own = this.changesIn(start, isComplete ? start + WINDOW + OVERLAP : Infinity);
      found.push(...own);
      if (!isComplete) break;
      this.complete.push(own);
    }
    return (this.all = found.filter((change, at) => at === 0 || !isRepeat(found[at - 1]!, change)));
  }

  private changesIn(start: number, end: number): ChangePoint[] {
    const first = Math.max(0, start - MARGIN);
    return changePointsOf(this.values.subarray(first, Math.min(this.length, start + WINDOW + MARGIN)))
      .map((change) => ({ ...change, earliest: change.earliest + first, latest: change.latest + first }))
      .filter(({ earliest, latest }) => latest >= start - OVERLAP && earliest < end);
  }

  private grow(): void {
    const room = Math.ceil(this.length * 1.5);
    const [values, commits] = [new Float32Array(room), new Int32Array(room)];
    values.set(this.values);
    commits.set(this.commits);
    [this.values, this.commits] = [values, commits];
  }
}

function isRepeat(earlier: ChangePoint, later: ChangePoint): boolean {
  const isSameWay = earlier.after > earlier.before === later.after > later.before;
  return later.latest <= earlier.latest || (isSameWay && later.earliest < earlier.latest + OVERLAP - 1);
}

/** A change is undone by the first later one that takes back three quarters of it. */
export function undoingOf(changes: readonly ChangePoint[], at: number): ChangePoint | undefined {
  const { before, after } = changes[at]!;
  return changes.slice(at + 1).find((later) => (later.after - before) / (after - before) < 0.25);
}
