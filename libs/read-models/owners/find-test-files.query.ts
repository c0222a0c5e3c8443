import { Query, QueryHandler } from '@nestjs/cqrs';
import { groupedBy } from '@libs/support/collections';
import { textOr } from '@libs/support/json/values';
import { ReadViews } from '../read-view';
import { resultBlocks } from '../results/results.tables';
import { BLOCK_SIZE, slotReaderOf } from '../shared/blocks/block-format';
import { historiesOf } from '../shared/runs/configurations';
import { scanHistories } from '../shared/runs/scan-histories';
import { numbersOfTests } from '../shared/tests/test-names';
import { scopesOf, type SuiteScope } from '../shared/timelines/read-timelines';

const RUNS_SEARCHED = 300;

export interface TestFiles {
  /** The project's, with the one that names it first. */
  repositories: string[];
  /** Has the tests that the project has run lately. A run keeps a test's file only if the test did not simply pass. */
  files: Map<string, string | undefined>;
}

/** For each project that has the suite. */
export class FindTestFiles extends Query<TestFiles[]> {
  constructor(
    readonly suite: string,
    readonly tests: readonly string[],
    readonly project?: string,
  ) {
    super();
  }
}

@QueryHandler(FindTestFiles)
export class FindTestFilesHandler {
  constructor(private readonly views: ReadViews) {}

  async execute({ suite, tests, project }: FindTestFiles): Promise<TestFiles[]> {
    const whole = await this.views.current();
    const numbers = await numbersOfTests(whole.tables, suite, tests);
    const numbered = tests.flatMap((name, at) => (numbers[at] === undefined ? [] : { name, number: numbers[at] }));
    const found: TestFiles[] = [];
    for (const scope of await scopesOf(whole, suite, { project, recent: false }, RUNS_SEARCHED)) {
      const { name, repositories } = scope.view.project;
      const files: TestFiles['files'] = new Map();
      for (const ofBlock of groupedBy(numbered, blockOf)) await addFiles(scope, ofBlock, files);
      found.push({ repositories: [...new Set([name, ...repositories])], files });
    }
    return found;
  }
}

const blockOf = ({ number }: { number: number }): number => Math.floor(number / BLOCK_SIZE);

async function addFiles(
  { view, suite, selection }: SuiteScope,
  tests: readonly { name: string; number: number }[],
  files: TestFiles['files'],
): Promise<void> {
  const block = blockOf(tests[0]!);
  const ranges = selection.configurations.flatMap((one) => historiesOf(suite, one)).map((key) => ({ ...key, block }));
  const open = new Set(tests);
  let runs = 0;
  for await (const page of scanHistories(view.tables, resultBlocks, ranges, { descending: true, expectedRows: 10 })) {
    for (const { packed } of page) {
      const resultAt = slotReaderOf(packed);
      for (const test of open) {
        const result = resultAt(test.number % BLOCK_SIZE);
        if (!result) continue;
        const file = textOr(result.extras?.file);
        files.set(test.name, file);
        if (file) open.delete(test);
      }
      if (open.size === 0 || ++runs === RUNS_SEARCHED) return;
    }
  }
}
