import { Query, QueryHandler } from '@nestjs/cqrs';
import type { MessageMatch } from '@libs/api/clusters';
import type { TableReader } from '@libs/read-store/read-store';
import { InvalidInput } from '@libs/support/errors';
import { compareText } from '@libs/support/text-order';
import { ReadViews } from '../read-view';
import { textsOf } from '../shared/causes/failure-texts';
import { historiesOf } from '../shared/runs/configurations';
import { isSelected } from '../shared/runs/read-histories';
import { configurationsWith, type RunParameters, type RunSelection, selectionOf } from '../shared/runs/run-selection';
import { scanHistories } from '../shared/runs/scan-histories';
import { TestNames } from '../shared/tests/test-names';
import { failureWords } from './clusters.tables';
import { compareRuns, spreadsOf, Tally } from './tally';
import { textsWithAll, wordsIn } from './word-index';

const MOST_WORDS = 100;

export class SearchMessages extends Query<MessageMatch[]> {
  /** `limit` counts tests here. */
  constructor(
    readonly suite: string,
    readonly parameters: RunParameters & { q?: string },
  ) {
    super();
  }
}

@QueryHandler(SearchMessages)
export class SearchMessagesHandler {
  constructor(private readonly views: ReadViews) {}

  async execute({ suite, parameters }: SearchMessages): Promise<MessageMatch[]> {
    const words = wordsToFind(parameters.q ?? '');
    const view = await this.views.current();
    const selection = await selectionOf(view, { ...parameters, recent: parameters.recent ?? false }, Infinity);
    const byTest = await tallyMatches(view.tables, selection, suite, words);
    const names = new TestNames(view.tables, suite);
    await names.load(byTest.keys());
    const found = Array.from(byTest, ([number, tally]) => ({ test: names.of(number), tally }))
      .sort((a, b) => compareRuns(b.tally.last, a.tally.last) || compareText(a.test, b.test))
      .slice(0, selection.limit);
    const tallies = found.map(({ tally }) => tally);
    const examples = tallies.map(({ example }) => example!);
    const [spreads, texts] = await Promise.all([
      spreadsOf(view, selection.branch, tallies),
      textsOf(view.tables, examples),
    ]);
    return found.map(({ test }, at) => ({
      test,
      message: texts[at]!.message,
      cause: texts[at]!.cause,
      ...spreads[at]!,
    }));
  }
}

/** The longest first, since it is likely to rule out the most. */
function wordsToFind(query: string): Buffer[] {
  const words = [...new Set(wordsIn(query))];
  if (words.length === 0) throw new InvalidInput('q must have a word to search for');
  if (words.length > MOST_WORDS) throw new InvalidInput(`q must have at most ${MOST_WORDS} different words`);
  return words.sort((a, b) => b.length - a.length).map((word) => Buffer.from(word));
}

async function tallyMatches(
  tables: TableReader,
  selection: RunSelection,
  suite: string,
  words: readonly Buffer[],
): Promise<Map<number, Tally>> {
  const byTest = new Map<number, Tally>();
  for (const one of configurationsWith(suite, selection)) {
    for await (const page of scanHistories(tables, failureWords, historiesOf(suite, one), selection.uuids)) {
      for (const { tests, words: index, ...key } of page) {
        if (!isSelected(key, selection)) continue;
        const run = { ...key, configuration: one.configuration };
        for (const position of textsWithAll(index, words)) {
          const test = tests[position]!;
          let tally = byTest.get(test);
          if (!tally) byTest.set(test, (tally = new Tally()));
          tally.add(run, test, key);
        }
      }
    }
  }
  return byTest;
}
