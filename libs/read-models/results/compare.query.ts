import { setImmediate as nextTurn } from 'node:timers/promises';
import { Query, QueryHandler } from '@nestjs/cqrs';
import { type ChangeName, CHANGES, compareSnapshots, type Snapshot } from '@libs/analysis/comparison';
import type { ChangedResult, Comparison } from '@libs/api/comparisons';
import { partitionOf } from '@libs/domain/commits/branches';
import { differingFields } from '@libs/domain/configurations/configuration';
import type { ConfigurationFilter } from '@libs/domain/configurations/configuration-filter';
import { configurationId } from '@libs/domain/configurations/configuration-id';
import { keyText } from '@libs/read-store/table';
import { NotFound, quote } from '@libs/support/errors';
import { type ReadView, ReadViews } from '../read-view';
import { runUploads } from '../runs/runs.tables';
import { boundOf } from '../shared/commits/uuid-bounds';
import { type ProjectView, viewsOfSuite } from '../shared/projects/project-views';
import { selectionOf } from '../shared/runs/run-selection';
import { SkippedTests } from '../shared/tests/skipped-tests';
import { testCountOf } from '../shared/tests/test-count';
import { numbersOfTests, TestNames } from '../shared/tests/test-names';
import { latestTested, snapshotOf, type TestedCommit } from './snapshots';

const DEFAULT_LIMIT = 1000;

/** What one side of a comparison sets apart from what both share. */
export interface Side {
  ref?: string;
  branch?: string;
  filter: ConfigurationFilter;
}

export class Compare extends Query<Comparison[]> {
  constructor(
    readonly suite: string,
    readonly shared: ConfigurationFilter & { project?: string; branch?: string[]; limit?: number },
    readonly base: Side,
    readonly head: Side,
  ) {
    super();
  }
}

@QueryHandler(Compare)
export class CompareHandler {
  constructor(private readonly views: ReadViews) {}

  async execute(query: Compare): Promise<Comparison[]> {
    const view = await this.views.current();
    const pairs = await pairsInProjects(view, query);
    const testCount = await testCountOf(view.tables, query.suite);
    const names = new TestNames(view.tables, query.suite);
    const skips = new SkippedTests(view.tables);
    const comparisons: Comparison[] = [];
    for (const { project, base, head } of pairs) {
      const [was, is] = [
        await snapshotOf(view.tables, base, testCount),
        await snapshotOf(view.tables, head, testCount),
      ];
      const skipped = new Set(
        await numbersOfTests(view.tables, query.suite, [...(await skips.inAny(head.build.runs))]),
      );
      const changes = compareSnapshots(was, is, view.classifier, (test) => skipped.has(test));
      const shown = (change: ChangeName): number[] => changes[change].slice(0, query.shared.limit ?? DEFAULT_LIMIT);
      await names.load(CHANGES.flatMap(shown));
      const word = ({ actual }: Snapshot, test: number): string | undefined =>
        view.classifier.format(actual[test]!) || undefined;
      const time = ({ times }: Snapshot, test: number): number | undefined =>
        Number.isNaN(times[test]) ? undefined : times[test];
      const describe = (test: number): ChangedResult => ({
        test: names.of(test),
        base: word(was, test),
        head: word(is, test),
        base_time: time(was, test),
        head_time: time(is, test),
      });
      comparisons.push({
        project,
        base: { configuration: base.configuration, uuid: base.uuid },
        head: { configuration: head.configuration, uuid: head.uuid },
        counts: byChange((change) => changes[change].length),
        ...byChange((change) => shown(change).map(describe)),
      });
      await nextTurn();
    }
    return comparisons;
  }
}

function byChange<Value>(valueOf: (change: ChangeName) => Value): Record<ChangeName, Value> {
  return Object.fromEntries(CHANGES.map((change) => [change, valueOf(change)])) as Record<ChangeName, Value>;
}

/** A project that lacks a side is passed over, unless all do. */
async function pairsInProjects(
  whole: ReadView,
  query: Compare,
): Promise<{ project: string; base: TestedCommit; head: TestedCommit }[]> {
  const found = [];
  let refusal: NotFound | undefined;
  for (const view of await viewsOfSuite(whole, query.suite, query.shared.project)) {
    try {
      for (const [base, head] of await pairsOf(view, query)) found.push({ project: view.project.name, base, head });
    } catch (error) {
      if (!(error instanceof NotFound)) throw error;
      refusal ??= error;
    }
  }
  if (found.length === 0) throw refusal ?? new NotFound(`No run of ${quote(query.suite)} matches the head`);
  return found;
}

/** Each configuration of the head goes with the one of the base that differs from it least. */
async function pairsOf(view: ProjectView, query: Compare): Promise<[TestedCommit, TestedCommit][]> {
  const { base, head } = query;
  const isByConfiguration = Object.keys({ ...base.filter, ...head.filter }).length > 0;
  const usual = query.shared.branch?.[0] || view.project.defaultBranch.branch;
  const isByCommitAlone = !isByConfiguration && partitionOf(base.branch ?? usual) === partitionOf(head.branch ?? usual);
  const heads = await testedOn(view, query, head, 'head');
  const stepsBack = isByCommitAlone && base.ref === undefined;
  const before = new Map(
    stepsBack ? heads.map(({ configuration, uuid }) => [configurationId(configuration), uuid - 1]) : [],
  );
  const bases = await testedOn(view, query, base, 'base', before);
  const pairs = heads.flatMap((tested): [TestedCommit, TestedCommit][] => {
    const distance = ({ configuration }: TestedCommit): number =>
      differingFields(configuration, tested.configuration).length;
    const nearest = bases.reduce((best, other) => (distance(other) < distance(best) ? other : best));
    return isByConfiguration || distance(nearest) === 0 ? [[nearest, tested]] : [];
  });
  if (pairs.length === 0) throw new NotFound('No configuration has runs on both sides');
  const differing = pairs.filter(
    (pair) => new Set(pair.map(({ build }) => keyText(runUploads, build.runs[0]!))).size > 1,
  );
  if (differing.length === 0)
    throw new NotFound('Both sides come down to the same runs. Has the later commit been tested?');
  return differing;
}

async function testedOn(
  view: ProjectView,
  { suite, shared }: Compare,
  { ref, branch, filter }: Side,
  name: string,
  latestUuids?: ReadonlyMap<string, number>,
): Promise<TestedCommit[]> {
  const refs = ref === undefined ? undefined : [ref];
  const onBranch = branch ?? (await boundOf(view, { refs }, 'highest'))?.commit?.branch ?? shared.branch?.[0] ?? '';
  const selection = await selectionOf(view, { ...shared, ...filter, branch: [onBranch], before_ref: refs }, 1);
  const found = await Promise.all(
    selection.configurations.map((configuration) => {
      const uuids = { min: 0, max: latestUuids?.get(configuration.id) ?? selection.uuids.max };
      return latestTested({ view, suite, selection: { ...selection, uuids } }, configuration);
    }),
  );
  const tested = found.filter((commit) => commit !== undefined);
  if (tested.length > 0) return tested;
  throw new NotFound(
    `No run of ${quote(suite)} matches the ${name}${shared.recent === false ? '' : '. For configurations idle for two weeks, add recent=false'}`,
  );
}
