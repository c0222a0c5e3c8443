import { Query, QueryHandler } from '@nestjs/cqrs';
import type { FoundTest } from '@libs/api/overview';
import { withoutBlanks } from '@libs/domain/commits/commit-selector';
import { compareText } from '@libs/support/text-order';
import { ReadViews } from '../read-view';
import { testNamePages } from './catalogue.tables';
import { withLatestStates } from './latest-states';

const DEFAULT_LIMIT = 50;
/** A text that so many names have needs more letters, not a better ranking. */
const MOST_RANKED = 10_000;

export class SearchTests extends Query<FoundTest[]> {
  constructor(
    readonly parameters: {
      q?: string;
      suite?: string[];
      limit?: number;
      states?: boolean;
      project?: string;
      branch?: string[];
    },
  ) {
    super();
  }
}

@QueryHandler(SearchTests)
export class SearchTestsHandler {
  constructor(private readonly views: ReadViews) {}

  async execute({ parameters }: SearchTests): Promise<FoundTest[]> {
    const { q = '', suite: suites, limit = DEFAULT_LIMIT, states, project, branch } = parameters;
    const view = await this.views.current();
    const text = q.trim().toLowerCase();
    const words = text.split(/\s+/);
    const found: (FoundTest & { rank: number })[] = [];
    const ranges = withoutBlanks(suites)?.map((suite) => ({ where: { suite } })) ?? [{}];
    for (const range of ranges) {
      for await (const pages of view.tables.scan(testNamePages, range)) {
        for (const { suite, names } of pages) {
          for (const test of names) {
            const name = test.toLowerCase();
            if (name === text || (found.length < MOST_RANKED && words.every((word) => name.includes(word)))) {
              found.push({ suite, test, rank: rankOf(name, text) });
            }
          }
        }
      }
    }
    const best = found
      .sort((a, b) => a.rank - b.rank || compareText(a.test, b.test) || compareText(a.suite, b.suite))
      .slice(0, limit)
      .map(({ suite, test }) => ({ suite, test }));
    return states ? withLatestStates(view, best, { project, branch }) : best;
  }
}

/** The whole name first, then a match in its last part, then the words together, then the words apart. */
function rankOf(name: string, text: string): number {
  return name === text ? 0 : name.includes(text, name.lastIndexOf('/')) ? 1 : name.includes(text) ? 2 : 3;
}
