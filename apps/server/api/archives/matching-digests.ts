import type { QueryBus } from '@nestjs/cqrs';
import type { ArchiveLibrary } from '@libs/integrations/archives/archive-library';
import { FindArchives } from '@libs/read-models/archives/find-archives.query';
import { nowInSeconds } from '@libs/support/clock';
import { NotFound } from '@libs/support/errors';

/** The different contents among the archives that a query matches. */
export async function matchingDigests(
  queries: QueryBus,
  library: ArchiveLibrary,
  parameters: FindArchives['parameters'],
): Promise<string[]> {
  const found = await queries.execute(new FindArchives(parameters, library.keptSince(nowInSeconds())));
  if (found.length === 0) throw new NotFound('No archive matches the query. It may have expired');
  return [...new Set(found.map(({ digest }) => digest))];
}
