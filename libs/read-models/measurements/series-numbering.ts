import type { Measurement } from '@libs/domain/measurements/measurement';
import type { Position } from '@libs/event-log/event-log';
import type { Batch } from '@libs/read-store/batch';
import { seriesByName, type SeriesName, seriesPages } from './measurements.tables';

const NAMES_PER_PAGE = 500;

interface Numbers {
  byName: Map<string, number>;
  /** The last page that was put. If its upload was set aside, the batch has lost it. */
  unconfirmed?: number;
}

const keyOf = (test: string, metric: string): string => `${metric.length} ${metric}${test}`;

/** Numbers the series of each suite, for one projector. */
export class SeriesNumbering {
  private readonly suites = new Map<string, Numbers>();

  constructor(private readonly batch: Batch) {}

  async count(suite: string, position: Position): Promise<number> {
    return (await this.numbersOf(suite, position)).byName.size;
  }

  async assign(suite: string, position: Position, measurements: readonly Measurement[]): Promise<number[]> {
    const numbers = await this.numbersOf(suite, position);
    const { byName } = numbers;
    const [firstNew, added] = [byName.size, [] as SeriesName[]];
    const assigned = measurements.map(({ test, metric }) => {
      const key = keyOf(test, metric);
      if (!byName.has(key)) {
        numbers.unconfirmed = firstNew;
        byName.set(key, firstNew + added.push([test, metric]) - 1);
      }
      return byName.get(key)!;
    });
    for (let at = 0; at < added.length; at += NAMES_PER_PAGE)
      this.batch.put(seriesPages, {
        suite,
        first: firstNew + at,
        position,
        names: added.slice(at, at + NAMES_PER_PAGE),
      });
    added.forEach(([test, metric], at) => this.batch.put(seriesByName, { suite, test, metric, number: firstNew + at }));
    return assigned;
  }

  private async numbersOf(suite: string, position: Position): Promise<Numbers> {
    const known = this.suites.get(suite);
    const first = known?.unconfirmed;
    if (known && (first === undefined || (await this.batch.get(seriesPages, { suite, first })))) {
      known.unconfirmed = undefined;
      return known;
    }
    const loaded: Numbers = { byName: new Map() };
    // Later pages are passed over, so that an event which is delivered again gives the same numbers.
    for (const page of await this.batch.rows(seriesPages, { suite }))
      if (page.position < position)
        page.names.forEach((name, at) => loaded.byName.set(keyOf(...name), page.first + at));
    this.suites.set(suite, loaded);
    return loaded;
  }
}
