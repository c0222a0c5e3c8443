import type { Header, Include } from '@libs/domain/build-times/build-profile';
import { isHeader, normalPath } from './header-paths';
import type { NestedSpan } from './read-trace';
import { ownCopy } from './trace-events';

/** Above any number of headers, so that two numbers make one key. */
const KEY_BASE = 2 ** 24;
/** A large build has millions of chains. From half of this on, only slow ones are added. */
const MOST_TREE_NODES = 200_000;
const SLOW_US = 10_000;
const UNRECORDED = -2;

/** Times and counts of pairs of numbers. */
class Pairs {
  readonly list: Include[] = [];
  private readonly places = new Map<number, number>();

  has(from: number, to: number): boolean {
    return this.places.has(from * KEY_BASE + to);
  }

  /** Returns the pair's place in the list. */
  add(from: number, to: number, us: number, count: number): number {
    const key = from * KEY_BASE + to;
    let place = this.places.get(key);
    if (place === undefined) this.places.set(key, (place = this.list.push([from, to, 0, 0]) - 1));
    const pair = this.list[place]!;
    pair[2] += us;
    pair[3] += count;
    return place;
  }
}

export interface IncludeData {
  headers: Header[];
  includes: Include[];
  /** From a file's number, as `add` was given it. */
  fileIncludes: Include[];
  tree: Include[];
}

/** The headers of many compiles, and which includes which. */
export class IncludeTotals {
  private readonly headers: Header[] = [];
  private readonly isHeaderAt: boolean[] = [];
  /** Both as spelled and as normalised. */
  private readonly numbers = new Map<string, number>();
  private readonly includes = new Pairs();
  private readonly fileIncludes = new Pairs();
  private readonly tree = new Pairs();

  add(file: number, inclusions: readonly NestedSpan[]): void {
    const [numbers, nodes, isBelowHeader] = [[] as number[], [] as number[], [] as boolean[]];
    for (const { name, us, selfUs, parent } of inclusions) {
      const number = this.numberOf(name);
      const header = this.headers[number]!;
      const isBelow = parent >= 0 && (isBelowHeader[parent]! || this.isHeaderAt[numbers[parent]!]!);
      header.us += us;
      header.self_us += selfUs;
      header.peak_us = Math.max(header.peak_us, selfUs);
      header.count++;
      header.direct ||= !isBelow && this.isHeaderAt[number]!;
      if (parent < 0) this.fileIncludes.add(file, number, us, 1);
      else this.includes.add(numbers[parent]!, number, us, 1);
      numbers.push(number);
      isBelowHeader.push(isBelow);
      nodes.push(this.addToTree(parent < 0 ? -1 : nodes[parent]!, number, us));
    }
  }

  merge({ headers, includes, fileIncludes, tree }: IncludeData): void {
    const numbers = headers.map(({ path, us, self_us, peak_us, count, direct }) => {
      const number = this.numberOf(path);
      const header = this.headers[number]!;
      header.us += us;
      header.self_us += self_us;
      header.peak_us = Math.max(header.peak_us, peak_us);
      header.count += count;
      header.direct ||= direct;
      return number;
    });
    for (const [from, to, us, count] of includes) this.includes.add(numbers[from]!, numbers[to]!, us, count);
    for (const [file, to, us, count] of fileIncludes) this.fileIncludes.add(file, numbers[to]!, us, count);
    const nodes: number[] = [];
    for (const [parent, to, us, count] of tree)
      nodes.push(this.addToTree(parent < 0 ? -1 : nodes[parent]!, numbers[to]!, us, count));
  }

  data(): IncludeData {
    const { headers, includes, fileIncludes, tree } = this;
    return { headers, includes: includes.list, fileIncludes: fileIncludes.list, tree: tree.list };
  }

  private addToTree(parent: number, header: number, us: number, count: number = 1): number {
    if (parent === UNRECORDED) return UNRECORDED;
    const hasRoom = this.tree.list.length < (us >= SLOW_US ? MOST_TREE_NODES : MOST_TREE_NODES / 2);
    return hasRoom || this.tree.has(parent, header) ? this.tree.add(parent, header, us, count) : UNRECORDED;
  }

  private numberOf(spelled: string): number {
    let number = this.numbers.get(spelled);
    if (number !== undefined) return number;
    const own = ownCopy(spelled);
    const path = normalPath(own);
    number = this.numbers.get(path);
    if (number === undefined) {
      number = this.headers.push({ path, us: 0, self_us: 0, peak_us: 0, count: 0, direct: false }) - 1;
      this.isHeaderAt.push(isHeader(path));
    }
    this.numbers.set(own, number).set(path, number);
    return number;
  }
}
