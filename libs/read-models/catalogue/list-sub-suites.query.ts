import { setImmediate as nextTurn } from 'node:timers/promises';
import { Query, QueryHandler } from '@nestjs/cqrs';
import type { SubSuiteListing } from '@libs/api/catalogue';
import { SubSuiteTree } from '@libs/domain/results/sub-suites';
import { ReadViews } from '../read-view';
import { testNamePages } from './catalogue.tables';

export class ListSubSuites extends Query<SubSuiteListing> {
  constructor(readonly suite: string) {
    super();
  }
}

@QueryHandler(ListSubSuites)
export class ListSubSuitesHandler {
  constructor(private readonly views: ReadViews) {}

  async execute({ suite }: ListSubSuites): Promise<SubSuiteListing> {
    const tree = new SubSuiteTree(suite);
    for await (const pages of (await this.views.current()).tables.scan(testNamePages, { where: { suite } })) {
      for (const { names } of pages) for (const name of names) tree.add(name);
      await nextTurn();
    }
    return { suite, sub_suites: tree.list(), has_runs: !tree.isEmpty, max_selected: 10 };
  }
}
