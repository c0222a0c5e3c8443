import { latestStateOf } from '@libs/analysis/latest-state';
import { ABSENT } from '@libs/analysis/states';
import type { FoundTest } from '@libs/api/overview';
import type { ReadView } from '../read-view';
import { awaitedIn } from '../shared/builds/awaited-failures';
import { latestBuildsOf } from '../shared/builds/latest-builds';
import type { RunParameters } from '../shared/runs/run-selection';
import { numbersOfTests } from '../shared/tests/test-names';
import { scopesOf } from '../shared/timelines/read-timelines';

/** The same tests in the same order, each with its state. */
export async function withLatestStates(
  view: ReadView,
  found: readonly FoundTest[],
  line: Pick<RunParameters, 'project' | 'branch'>,
): Promise<FoundTest[]> {
  const tests = found.map((one) => ({ ...one }));
  for (const suite of new Set(tests.map((one) => one.suite))) {
    const own = tests.filter((one) => one.suite === suite);
    const numbers = await numbersOfTests(
      view.tables,
      suite,
      own.map(({ test }) => test),
    );
    const builds: Uint8Array[] = [];
    const awaited = new Set<string>();
    for (const scope of await scopesOf(view, suite, { ...line, recent: false }, 1)) {
      for (const latest of (await latestBuildsOf(scope, 1)).filter(({ isRetired }) => !isRetired)) {
        builds.push(latest.builds.at(-1)!.result().states);
        for (const test of await awaitedIn(scope, latest)) awaited.add(test);
      }
    }
    own.forEach((one, at) => {
      // A failure stands until its shard has reported again.
      one.state = awaited.has(one.test)
        ? 'failed'
        : latestStateOf(builds.map((states) => states[numbers[at] ?? -1] ?? ABSENT));
    });
  }
  return tests;
}
