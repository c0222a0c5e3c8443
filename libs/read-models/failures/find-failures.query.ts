import { Query, QueryHandler } from '@nestjs/cqrs';
import { NotFound, quote } from '@libs/domain/errors';
import { compareText } from '@libs/domain/text-order';
import { namesOfTests } from '../catalogue/test-names';
import { ReadViews } from '../read-view';
import { readHistories, type RunGroup } from '../runs/read-histories';
import { type RunParameters, selectionOf } from '../runs/run-selection';
import { forEachFailure } from './failure-list';
import { allFailures, unexpectedFailures } from './failures.projection';

const DEFAULT_LIMIT = 1000;

/** `uuid` and `start_time`, and the word of each failing test under its name. */
export type RunFailures = Record<string, string | number>;

export class FindFailures extends Query<string[] | RunGroup<RunFailures>[]> {
  constructor(
    readonly suite: string,
    readonly parameters: RunParameters & { collapsed?: boolean; unexpected?: boolean },
  ) {
    super();
  }
}

@QueryHandler(FindFailures)
export class FindFailuresHandler {
  constructor(private readonly views: ReadViews) {}

  async execute({ suite, parameters }: FindFailures): Promise<string[] | RunGroup<RunFailures>[]> {
    const { collapsed = true, unexpected = true } = parameters;
    const view = await this.views.current();
    const groups = await readHistories(view.tables, await selectionOf(view, parameters, DEFAULT_LIMIT), suite, {
      table: unexpected ? unexpectedFailures : allFailures,
      pick: (row) => row,
    });
    // An empty list means "nothing failed", which must not be said of runs that do not exist.
    if (groups.length === 0) throw new NotFound(`No run of ${quote(suite)} matches the query`);

    const failing = new Set<number>();
    for (const run of groups.flatMap(({ results }) => results))
      forEachFailure(run.failures, (test) => failing.add(test));
    const nameOf = await namesOfTests(view.tables, suite, failing);
    if (collapsed) return Array.from(failing, nameOf).sort(compareText);

    const spellOut = (run: { uuid: number; startTime: number; failures: Uint8Array }): RunFailures => {
      // No prototype, so that a test may be called `__proto__`.
      const row = Object.create(null) as RunFailures;
      forEachFailure(run.failures, (test, word) => (row[nameOf(test)] = view.classifier.words[word]!));
      return Object.assign(row, { uuid: run.uuid, start_time: run.startTime });
    };
    return groups
      .map((group) => ({ ...group, results: group.results.filter((run) => run.failures.length > 0).map(spellOut) }))
      .filter(({ results }) => results.length > 0);
  }
}
