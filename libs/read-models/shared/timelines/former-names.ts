import { matchRenames } from '@libs/analysis/renames';
import { ABSENT, continued, historyBetween, PASSED, type TestHistory } from '@libs/analysis/states';
import { readAll } from '@libs/read-store/read-store';
import type { ReadView } from '../../read-view';
import { toldRenames } from '../../renames/renames.tables';
import { SkippedTests } from '../tests/skipped-tests';
import { numbersOfTests, TestNames } from '../tests/test-names';
import type { Candidate, Timeline } from './timeline';

/** More tests than this that go or come at once are a shard, not renames. */
const MOST_CHANGED = 2000;
const MOST_FORMER_NAMES = 5;

type Rename = [from: number, to: number];

/** Finds a renamed test's history again within one timeline, by what people have told and by like names. */
export class FormerNames {
  /** By the index of the build that first had the new name. */
  private readonly found = new Map<number, Rename[]>();

  private constructor(
    private readonly view: ReadView,
    private readonly suite: string,
    private readonly timeline: Timeline,
    private readonly told: readonly Rename[],
  ) {}

  static async read(view: ReadView, suite: string, timeline: Timeline): Promise<FormerNames> {
    const rows = await readAll(view.tables, toldRenames, { where: { suite } });
    const numbers = await numbersOfTests(
      view.tables,
      suite,
      rows.flatMap(({ from, to }) => [from, to]),
    );
    const told = rows
      .map((_, at) => numbers.slice(2 * at, 2 * at + 2))
      .filter((pair): pair is Rename => !pair.includes(undefined));
    return new FormerNames(view, suite, timeline, told);
  }

  /** A test's history, continued from its former names', which are given the latest first. */
  async continued(number: number, own: TestHistory): Promise<{ history: TestHistory; former: number[] }> {
    const former: number[] = [];
    let history = own;
    for (let name = number; former.length < MOST_FORMER_NAMES && history.uuids.length > 0;) {
      const first = history.uuids[0]!;
      const [from] = (await this.renamesAt(this.indexOf(first))).find(([, to]) => to === name) ?? [];
      const earlier = from === undefined ? undefined : this.timeline.historiesOf([from]).get(from)!;
      if (!earlier || !this.isOneTest([from!, name], earlier, history)) break;
      history = continued(historyBetween(earlier, 0, first), history);
      former.push((name = from!));
    }
    return { history, former };
  }

  /** The timeline's candidates, each under its latest name. */
  async *candidates(isWanted: (seen: number) => boolean): AsyncIterable<Candidate> {
    // By the new name's number, which is the higher, since the log named it later.
    const waiting = new Map<number, Candidate>();
    for (const candidate of this.withWaiting(this.timeline.candidates(isWanted), waiting)) {
      const { number, history } = candidate;
      const hasEnded = history.uuids.length > 0 && history.uuids.at(-1) !== this.timeline.uuids.at(-1);
      const renames = hasEnded ? await this.renamesAt(this.indexOf(history.uuids.at(-1)!) + 1) : [];
      const rename = renames.find(([from, to]) => from === number && to > number);
      const later = rename && this.timeline.historiesOf([rename[1]]).get(rename[1])!;
      if (later && this.isOneTest(rename, history, later)) waiting.set(rename[1], candidate);
      else if (history.uuids.length > 0) yield candidate;
    }
  }

  private *withWaiting(candidates: Iterable<Candidate>, waiting: Map<number, Candidate>): Iterable<Candidate> {
    for (const candidate of candidates) {
      yield* this.steadyBefore(candidate.number, waiting);
      yield joined(candidate, waiting);
    }
    yield* this.steadyBefore(Infinity, waiting);
  }

  /** A new name that has only ever passed is no candidate by itself. */
  private *steadyBefore(limit: number, waiting: Map<number, Candidate>): Iterable<Candidate> {
    for (let number; (number = Math.min(...waiting.keys())) < limit;)
      yield joined({ number, seen: 1 << PASSED, history: this.timeline.historiesOf([number]).get(number)! }, waiting);
  }

  /** A name that comes back, or that had run before, is another test's, unless a person says otherwise. */
  private isOneTest(rename: Rename, earlier: TestHistory, later: TestHistory): boolean {
    if (earlier.uuids.length === 0 || later.uuids.length === 0) return false;
    return (
      this.told.some(([from, to]) => from === rename[0] && to === rename[1]) || earlier.uuids.at(-1)! < later.uuids[0]!
    );
  }

  private indexOf(uuid: number): number {
    return this.timeline.builds.findIndex((build) => build.uuid === uuid);
  }

  private async renamesAt(index: number): Promise<Rename[]> {
    if (!this.found.has(index))
      this.found.set(index, index > 0 ? [...this.told, ...(await this.likeNamesAt(index))] : []);
    return this.found.get(index)!;
  }

  private async likeNamesAt(index: number): Promise<Rename[]> {
    const { builds } = this.timeline;
    const [was, is] = [builds[index - 1]!.result().states, builds[index]!.result().states];
    const [gone, come] = [onlyIn(was, is), onlyIn(is, was)];
    if (gone.length === 0 || come.length === 0 || gone.length + come.length > MOST_CHANGED) return [];
    const names = new TestNames(this.view.tables, this.suite);
    await names.load([...gone, ...come]);
    const skipped = await new SkippedTests(this.view.tables).inAny([
      ...builds[index - 1]!.runs,
      ...builds[index]!.runs,
    ]);
    const numbers = new Map([...gone, ...come].map((number) => [names.of(number), number]));
    const namesOf = (some: number[]): string[] =>
      some.map((number) => names.of(number)).filter((name) => !skipped.has(name));
    return matchRenames(namesOf(gone), namesOf(come)).map(([from, to]) => [numbers.get(from)!, numbers.get(to)!]);
  }
}

function joined(candidate: Candidate, waiting: Map<number, Candidate>): Candidate {
  const { number, seen, history } = candidate;
  const former = waiting.get(number);
  if (!former) return candidate;
  waiting.delete(number);
  return {
    number,
    seen: seen | former.seen,
    history: continued(historyBetween(former.history, 0, history.uuids[0]), history),
  };
}

function onlyIn(states: Uint8Array, others: Uint8Array): number[] {
  const numbers: number[] = [];
  for (let test = 0; test < states.length; test++) if (states[test] !== ABSENT && !others[test]) numbers.push(test);
  return numbers;
}
