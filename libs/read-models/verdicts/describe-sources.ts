import { ABSENT } from '@libs/analysis/states';
import type { JudgedBy } from '@libs/api/verdicts';
import { branchOf } from '@libs/domain/commits/branches';
import { uuidOf } from '@libs/domain/commits/commit';
import { firstLine } from '@libs/support/wording';
import { nameOfRunCommit } from '../shared/commits/commit-history';
import { TestNames } from '../shared/tests/test-names';
import type { Base } from './find-base';
import type { Source } from './timelines-at-base';

export async function describeSources(
  sources: readonly Source[],
  base: Base,
  listsTests = false,
): Promise<{ history: JudgedBy[]; notes: string[]; base_tests?: string[] }> {
  const history: JudgedBy[] = [];
  const notes = new Set<string>();
  const numbers = new Set<number>();
  for (const { scope, timeline } of sources) {
    const build = timeline.builds.at(-1) ?? timeline.allBuilds.at(-1)!;
    const { states, tests } = build.result();
    const branch = branchOf(build.runs[0]!.branch);
    const commit = await nameOfRunCommit(scope.view, build.runs[0]!);
    history.push({
      project: scope.view.project.name,
      branch,
      configuration: timeline.configuration,
      uuid: build.uuid,
      commit,
      tests,
      fewest_tests: Math.min(...build.countingRuns.map((run) => run.tests)),
    });
    if (listsTests) states.forEach((state, number) => state !== ABSENT && numbers.add(number));

    const outage = timeline.outages.at(-1);
    if (outage?.isOpen)
      notes.add(
        `The base is in an outage${outage.runs.at(-1)!.message && ` (${firstLine(outage.runs.at(-1)!.message)})`}, so it has not really been tested.`,
      );
    else if (base.commit && build.uuid < uuidOf(base.commit) && branch === base.branch)
      notes.add(
        `The base, ${base.name}, has not been tested yet in this configuration, so ${commit} stands in for it.`,
      );
  }
  if (!listsTests || sources.length === 0) return { history, notes: [...notes] };
  const names = new TestNames(sources[0]!.scope.view.tables, sources[0]!.scope.suite);
  await names.load(numbers);
  return { history, notes: [...notes], base_tests: Array.from(numbers, (number) => names.of(number)) };
}
