import { Query, QueryHandler } from '@nestjs/cqrs';
import { unescapeName } from '@libs/domain/results/name-escapes';
import { readAll } from '@libs/read-store/read-store';
import { sortedDistinct } from '@libs/support/text-order';
import { ReadViews } from '../read-view';
import { testsByName } from './catalogue.tables';

const DEFAULT_LIMIT = 1000;

export class ListTests extends Query<string[]> {
  /** Each `test` is a prefix. */
  constructor(
    readonly suite: string,
    readonly parameters: { test?: string[]; limit?: number },
  ) {
    super();
  }
}

@QueryHandler(ListTests)
export class ListTestsHandler {
  constructor(private readonly views: ReadViews) {}

  async execute({ suite, parameters: { test: prefixes = [''], limit = DEFAULT_LIMIT } }: ListTests): Promise<string[]> {
    const { tables } = await this.views.current();
    const names = new Set<string>();
    // The prefixes share the limit, and use it up in the order given.
    for (const startsWith of new Set(prefixes.flatMap((prefix) => [unescapeName(prefix), prefix]))) {
      if (names.size === limit) break;
      for (const { name } of await readAll(tables, testsByName, { where: { suite }, startsWith, limit })) {
        if (names.size < limit) names.add(name);
      }
    }
    return sortedDistinct(names);
  }
}
