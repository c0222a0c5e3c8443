import { setImmediate as nextTurn } from 'node:timers/promises';
import { SeriesChanges } from '@libs/analysis/measurements/series-changes';
import type { TableReader } from '@libs/read-store/read-store';
import { groupedBy, sumOf } from '@libs/support/collections';
import { forEachCommitValue, type Unit } from '../shared/measurements/commit-values';
import type { MeasuredRun } from './measurements.tables';

const MOST_POINTS_KEPT = 30_000_000;
const MOST_HISTORIES_KEPT = 1000;
const POINTS_BETWEEN_TURNS = 50_000;

/** One series in units of one kind. A series whose unit changes to another kind is two of these. */
export interface Track {
  series: number;
  /** The plainest unit of that kind. */
  base: string;
  points: SeriesChanges;
  /** Each unit with the commit from which it was sent. */
  units: { from: number; unit: Unit }[];
}

/** The series of one configuration, kept between requests, so that a request costs only what has changed since the last. */
export class TrackedSeries {
  /** Of the commits that the points are numbered by. */
  uuids: number[] = [];
  private readonly tracks: Track[][] = [];
  /** For each commit, what tells whether its runs are still the same. */
  private signatures: string[] = [];
  private turn: Promise<unknown> = Promise.resolve();

  get pointCount(): number {
    return sumOf(this.tracks.flat(), ({ points }) => points.length);
  }

  /** Brings the tracks up to date with the runs, and lets `use` see them before another request changes them. */
  read<Result>(tables: TableReader, runs: readonly MeasuredRun[], use: (tracks: Track[]) => Result): Promise<Result> {
    const result = this.turn.then(async () => use(await this.update(tables, runs)));
    this.turn = result.catch(() => undefined);
    return result;
  }

  private async update(tables: TableReader, runs: readonly MeasuredRun[]): Promise<Track[]> {
    const commits = groupedBy(runs, ({ uuid }) => uuid);
    const signatures = commits.map((own) => `${own[0]!.uuid} ${own.map(({ uploadId }) => uploadId).join()}`);
    const differing = signatures.findIndex((signature, at) => signature !== this.signatures[at]);
    const kept = differing < 0 ? signatures.length : differing;
    // Cut first, so that a read which fails half way is done again.
    this.signatures.length = kept;
    for (const track of this.tracks.flat()) {
      track.points.dropFrom(kept);
      while (track.units.length > 0 && track.units.at(-1)!.from >= kept) track.units.pop();
    }
    await forEachCommitValue(tables, commits.slice(kept), (series, at, value, unit) =>
      this.add(series, kept + at, value, unit),
    );
    this.signatures = signatures;
    this.uuids = commits.map((own) => own[0]!.uuid);

    const tracks = this.tracks.flat().filter(({ units }) => units.length > 0);
    let sinceTurn = 0;
    for (const { points } of tracks) {
      sinceTurn += points.unanalysed;
      points.changes();
      if (sinceTurn < POINTS_BETWEEN_TURNS) continue;
      sinceTurn = 0;
      await nextTurn();
    }
    return tracks;
  }

  private add(series: number, commit: number, value: number, unit: Unit): void {
    const own = (this.tracks[series] ??= []);
    const usual = own[0];
    if (usual && usual.units[usual.units.length - 1]?.unit === unit) return usual.points.add(commit, value);
    let track = own.find(({ base }) => base === unit.base);
    if (!track) own.push((track = { series, base: unit.base, points: new SeriesChanges(), units: [] }));
    const last = track.units.at(-1)?.unit;
    if (last?.name !== unit.name || last.better !== unit.better) track.units.push({ from: commit, unit });
    track.points.add(commit, value);
  }
}

/** Keeps the histories that were asked about last. */
export class TrackedHistories {
  private readonly byKey = new Map<string, { tracked: TrackedSeries; points: number }>();

  async read<Result>(
    key: string,
    tables: TableReader,
    runs: readonly MeasuredRun[],
    use: (tracks: Track[], uuids: readonly number[]) => Result,
  ): Promise<Result> {
    const entry = this.byKey.get(key) ?? { tracked: new TrackedSeries(), points: 0 };
    this.byKey.delete(key);
    this.byKey.set(key, entry);
    const result = await entry.tracked.read(tables, runs, (tracks) => use(tracks, entry.tracked.uuids));
    entry.points = entry.tracked.pointCount;
    let points = sumOf([...this.byKey.values()], (one) => one.points);
    for (const [oldest, one] of this.byKey) {
      if (one === entry || (points <= MOST_POINTS_KEPT && this.byKey.size <= MOST_HISTORIES_KEPT)) break;
      this.byKey.delete(oldest);
      points -= one.points;
    }
    return result;
  }
}
