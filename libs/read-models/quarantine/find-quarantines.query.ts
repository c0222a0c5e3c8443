import { Query, QueryHandler } from '@nestjs/cqrs';
import { FLAKY_COMMITS } from '@libs/analysis/flakiness';
import { leastSteady } from '@libs/analysis/steadiness';
import type { ListedQuarantine } from '@libs/api/quarantine';
import { isInForce } from '@libs/domain/quarantine';
import { readAll } from '@libs/read-store/read-store';
import { groupedBy } from '@libs/support/collections';
import { ReadViews } from '../read-view';
import { Projects, type ProjectView } from '../shared/projects/project-views';
import { selectionOf } from '../shared/runs/run-selection';
import { numbersOfTests } from '../shared/tests/test-names';
import { timelinesOf } from '../shared/timelines/read-timelines';
import { quarantines } from './quarantine.tables';

interface Parameters {
  project?: string;
  suite?: string[];
  test?: string[];
  expired?: boolean;
  steadiness?: boolean;
}

export class FindQuarantines extends Query<ListedQuarantine[]> {
  constructor(readonly parameters: Parameters) {
    super();
  }
}

@QueryHandler(FindQuarantines)
export class FindQuarantinesHandler {
  constructor(private readonly views: ReadViews) {}

  async execute({ parameters }: FindQuarantines): Promise<ListedQuarantine[]> {
    const view = await this.views.current();
    const projects = await Projects.read(view);
    const repositories = parameters.project ? projects.get(parameters.project).project.repositories : undefined;
    const listed = (await readAll(view.tables, quarantines))
      .filter(
        ({ suite, test }) => (parameters.suite?.includes(suite) ?? true) && (parameters.test?.includes(test) ?? true),
      )
      .filter(({ project }) => repositories?.includes(project) ?? true)
      .map(({ project, suite, test, quarantine }): ListedQuarantine => ({
        project,
        suite,
        test,
        ...quarantine,
        ...(!isInForce(quarantine, view.now) && { expired: true }),
      }))
      .filter(({ expired }) => !expired || parameters.expired);
    if (parameters.steadiness === false) return listed;
    const judged: ListedQuarantine[] = [];
    for (const own of groupedBy(listed, ({ project, suite }) => JSON.stringify([project, suite]))) {
      const project = projects.find(own[0]!.project);
      judged.push(...(project ? await withSteadiness(project, own) : own));
    }
    return judged;
  }
}

/** By the default branch, in the configurations that still run each test. All are of one suite. */
async function withSteadiness(view: ProjectView, listed: readonly ListedQuarantine[]): Promise<ListedQuarantine[]> {
  const { suite } = listed[0]!;
  const numbers = await numbersOfTests(
    view.tables,
    suite,
    listed.map(({ test }) => test),
  );
  const known = numbers.filter((number) => number !== undefined).sort((a, b) => a - b);
  const histories = new Map(known.map((number) => [number, [] as Uint8Array[]]));
  const scope = { view, suite, selection: await selectionOf(view, {}, FLAKY_COMMITS) };
  for await (const timeline of timelinesOf(scope, { commits: FLAKY_COMMITS })) {
    for (const [number, history] of timeline.historiesOf(known))
      if (history.states.length > 0 && !timeline.isGone(history)) histories.get(number)!.push(history.states);
  }
  return listed.map((one, at) => {
    const least = leastSteady(histories.get(numbers[at] ?? -1) ?? []);
    return least
      ? { ...one, passes: least.passes, passes_needed: least.needed, steady: least.passes >= least.needed }
      : one;
  });
}
