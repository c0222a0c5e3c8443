import { Query, QueryHandler } from '@nestjs/cqrs';
import type { RunFailures } from '@libs/api/results';
import { askedSubSuite, subSuiteFilter } from '@libs/domain/results/sub-suites';
import { NotFound, quote } from '@libs/support/errors';
import { compareText } from '@libs/support/text-order';
import { type ReadView, ReadViews } from '../read-view';
import { type RunParameters, selectionOf } from '../shared/runs/run-selection';
import { type StreamedGroups, streamHistories } from '../shared/runs/stream-histories';
import { forEachFailure } from '../shared/tests/failure-list';
import { TestNames } from '../shared/tests/test-names';
import { allFailures, unexpectedFailures } from './failures.tables';

const DEFAULT_LIMIT = 1000;

type Parameters = RunParameters & { unexpected?: boolean; sub_suite?: string[] };

interface StoredFailures {
  uuid: number;
  startTime: number;
  failures: Uint8Array;
}

async function* readFailures(view: ReadView, suite: string, parameters: Parameters): StreamedGroups<StoredFailures> {
  const selection = await selectionOf(view, parameters, DEFAULT_LIMIT);
  const table = parameters.unexpected === false ? allFailures : unexpectedFailures;
  let hasRuns = false;
  for await (const group of streamHistories(view.tables, selection, suite, { table, pick: (row) => row })) {
    hasRuns = true;
    yield group;
  }
  // An empty list means "nothing failed", which must not be said of runs that do not exist.
  if (!hasRuns) throw new NotFound(`No run of ${quote(suite)} matches the query`);
}

function addFailing(runs: readonly StoredFailures[], failing = new Set<number>()): Set<number> {
  for (const { failures } of runs) forEachFailure(failures, (test) => failing.add(test));
  return failing;
}

/** The names of the tests that failed in any selected run, sorted. */
export class FindFailingTests extends Query<string[]> {
  constructor(
    readonly suite: string,
    readonly parameters: Parameters,
  ) {
    super();
  }
}

@QueryHandler(FindFailingTests)
export class FindFailingTestsHandler {
  constructor(private readonly views: ReadViews) {}

  async execute({ suite, parameters }: FindFailingTests): Promise<string[]> {
    const view = await this.views.current();
    const failing = new Set<number>();
    for await (const { pages } of readFailures(view, suite, parameters)) {
      for await (const runs of pages) addFailing(runs, failing);
    }
    const isWanted = subSuiteFilter(suite, askedSubSuite(parameters.sub_suite));
    const names = new TestNames(view.tables, suite);
    await names.load(failing);
    return Array.from(failing, (test) => names.of(test))
      .filter(isWanted)
      .sort(compareText);
  }
}

export class FindRunFailures extends Query<StreamedGroups<RunFailures>> {
  constructor(
    readonly suite: string,
    readonly parameters: Parameters,
  ) {
    super();
  }
}

@QueryHandler(FindRunFailures)
export class FindRunFailuresHandler {
  constructor(private readonly views: ReadViews) {}

  async execute({ suite, parameters }: FindRunFailures): Promise<StreamedGroups<RunFailures>> {
    const view = await this.views.current();
    const names = new TestNames(view.tables, suite);
    const isWanted = subSuiteFilter(suite, askedSubSuite(parameters.sub_suite));
    // A row at a time: spelled out, one is forty times its stored size.
    async function* spellOut(pages: AsyncIterable<StoredFailures[]>): AsyncIterable<RunFailures[]> {
      for await (const runs of pages) {
        await names.load(addFailing(runs));
        for (const { uuid, startTime, failures } of runs) {
          // No prototype, so that a test may be called `__proto__`.
          const row = Object.create(null) as RunFailures;
          let isEmpty = true;
          forEachFailure(failures, (test, word) => {
            if (!isWanted(names.of(test))) return;
            row[names.of(test)] = view.classifier.words[word]!;
            isEmpty = false;
          });
          if (!isEmpty) yield [Object.assign(row, { uuid, start_time: startTime })];
        }
      }
    }
    async function* groups(): StreamedGroups<RunFailures> {
      for await (const { configuration, pages } of readFailures(view, suite, parameters))
        yield { configuration, pages: spellOut(pages) };
    }
    return groups();
  }
}
