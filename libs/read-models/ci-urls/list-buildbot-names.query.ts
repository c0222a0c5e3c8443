import { Query, QueryHandler } from '@nestjs/cqrs';
import { readAll } from '@libs/read-store/read-store';
import { ReadViews } from '../read-view';
import { type BuildbotName, buildbotNames, buildbotPageUrls } from './ci-urls.projection';

export type KnownName = BuildbotName & { url?: string };

/** The builders and workers of a master that runs have named, with their pages as far as they are known. */
export class ListBuildbotNames extends Query<KnownName[]> {
  constructor(readonly master: string) {
    super();
  }
}

@QueryHandler(ListBuildbotNames)
export class ListBuildbotNamesHandler {
  constructor(private readonly views: ReadViews) {}

  async execute({ master }: ListBuildbotNames): Promise<KnownName[]> {
    const { tables } = await this.views.current();
    const names = await readAll(tables, buildbotNames, { where: { master } });
    const pages = await tables.getMany(buildbotPageUrls, names);
    return names.map((name, at) => pages[at] ?? name);
  }
}
