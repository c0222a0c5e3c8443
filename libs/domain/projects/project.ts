import { digestOf } from '@libs/support/digest';
import { sortedDistinct } from '@libs/support/text-order';
import type { Commit } from '../commits/commit';

/** The repositories that a run tested, in the order of its upload. */
export function repositoriesOf(commits: readonly Commit[]): string[] {
  return [...new Set(commits.map(({ repository_id }) => repository_id))];
}

export function repositorySetId(repositories: readonly string[]): string {
  return digestOf(sortedDistinct(repositories)).slice(0, 12);
}

/** Runs on WebKit alone and runs on WebKit and Safari are related. Two apps that each test with one library are not. */
export function areRelated(a: readonly string[], b: readonly string[]): boolean {
  return a.every((repository) => b.includes(repository)) || b.every((repository) => a.includes(repository));
}

/** Joins one suite's sets of repositories into projects. In each, the set that names it comes first. */
export function joinRelated<Tested extends { repositories: string[]; firstRun: number }>(
  sets: readonly Tested[],
): Tested[][] {
  let projects: Tested[][] = [];
  for (const set of sets) {
    const related = projects.filter((own) =>
      own.some(({ repositories }) => areRelated(repositories, set.repositories)),
    );
    projects = [...projects.filter((own) => !related.includes(own)), [...related.flat(), set]];
  }
  return projects.map((own) =>
    own.sort((a, b) => a.repositories.length - b.repositories.length || a.firstRun - b.firstRun),
  );
}

/** The first repository of its naming set, but not a library that the suite's other projects test with too. */
export function projectNameOf(
  own: readonly { repositories: string[] }[],
  all: readonly { repositories: string[] }[],
): string {
  const shared = all.filter((set) => !own.includes(set)).flatMap(({ repositories }) => repositories);
  return (
    own.flatMap(({ repositories }) => repositories).find((name) => !shared.includes(name)) ?? own[0]!.repositories[0]!
  );
}
