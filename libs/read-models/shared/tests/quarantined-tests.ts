import { isInForce, type Quarantine } from '@libs/domain/quarantine';
import { readAll } from '@libs/read-store/read-store';
import { quarantines } from '../../quarantine/quarantine.tables';
import type { ProjectView } from '../projects/project-views';

/** By test. Where several projects may be meant, it has only the tests that each has in quarantine. */
export async function quarantinesInForce(
  views: readonly ProjectView[],
  suite: string,
): Promise<Map<string, Quarantine>> {
  const [first] = views;
  if (!first) return new Map();
  const rows = await readAll(first.tables, quarantines, { where: { suite } });
  const [own, ...others] = views.map(
    ({ project, now }) =>
      new Map(
        rows
          .filter((row) => project.repositories.includes(row.project) && isInForce(row.quarantine, now))
          .map(({ test, quarantine }) => [test, quarantine]),
      ),
  );
  return new Map([...own!].filter(([test]) => others.every((other) => other.has(test))));
}
