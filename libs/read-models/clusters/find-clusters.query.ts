import { Query, QueryHandler } from '@nestjs/cqrs';
import { causeOf } from '@libs/analysis/clusters/causes';
import { explainedFirst } from '@libs/analysis/clusters/group-failures';
import type { Cluster } from '@libs/api/clusters';
import type { TableReader } from '@libs/read-store/read-store';
import { compareText } from '@libs/support/text-order';
import { allFailures, unexpectedFailures } from '../failures/failures.tables';
import { type ReadView, ReadViews } from '../read-view';
import { textsOf } from '../shared/causes/failure-texts';
import { type CataloguedConfiguration, historiesOf } from '../shared/runs/configurations';
import { readRuns } from '../shared/runs/read-histories';
import type { RunKey } from '../shared/runs/run-key';
import { configurationsWith, type RunParameters, type RunSelection, selectionOf } from '../shared/runs/run-selection';
import { scanHistories } from '../shared/runs/scan-histories';
import { forEachFailure } from '../shared/tests/failure-list';
import { TestNames } from '../shared/tests/test-names';
import { failureCauses, FAILURES_PER_PART, type PartKey } from './clusters.tables';
import { spreadsOf, Tally } from './tally';

const DEFAULT_LIMIT = 1000;
const CONFIGURATIONS_AT_ONCE = 8;

type Parameters = RunParameters & { unexpected?: boolean; cluster?: string[] };
type Part = PartKey & { tests: number[]; ids: string[] };

interface FailingRun {
  run: RunKey & { failures: Uint8Array };
  parts: Part[];
}

interface Group {
  tally: Tally;
  tests: Set<number>;
  /** The result of its first failure. */
  word: number;
}

export class FindClusters extends Query<Cluster[]> {
  constructor(
    readonly suite: string,
    readonly parameters: Parameters,
  ) {
    super();
  }
}

@QueryHandler(FindClusters)
export class FindClustersHandler {
  constructor(private readonly views: ReadViews) {}

  async execute({ suite, parameters }: FindClusters): Promise<Cluster[]> {
    const view = await this.views.current();
    const selection = await selectionOf(view, parameters, DEFAULT_LIMIT);
    const table = parameters.unexpected === false ? allFailures : unexpectedFailures;
    const configurations = configurationsWith(suite, selection);
    const groups = new Map<string, Group>();
    for (let start = 0; start < configurations.length; start += CONFIGURATIONS_AT_ONCE) {
      const some = configurations.slice(start, start + CONFIGURATIONS_AT_ONCE);
      const runs = await Promise.all(some.map((one) => failingRuns(view.tables, selection, suite, one, table)));
      some.forEach((one, at) => runs[at]!.forEach((run) => addRun(groups, run, one)));
    }
    return (await clustersOf(view, suite, selection.branch, [...groups.values()]))
      .filter(({ id }) => parameters.cluster?.includes(id) ?? true)
      .sort((a, b) => explainedFirst(a, b) || b.failures - a.failures || compareText(a.id, b.id));
  }
}

async function failingRuns(
  tables: TableReader,
  selection: RunSelection,
  suite: string,
  configuration: CataloguedConfiguration,
  table: typeof allFailures,
): Promise<FailingRun[]> {
  const runs = (await readRuns(tables, selection, suite, configuration, table)).filter(
    ({ failures }) => failures.length > 0,
  );
  if (runs.length === 0) return [];
  const placeOf = (run: RunKey): string => `${run.repositorySet} ${run.uuid} ${run.startTime} ${run.sdk}`;
  const byPlace = new Map<string, FailingRun>(runs.map((run) => [placeOf(run), { run, parts: [] }]));
  const histories = historiesOf(suite, configuration);
  for await (const page of scanHistories(tables, failureCauses, histories, {
    min: runs[0]!.uuid,
    max: runs.at(-1)!.uuid,
  })) {
    for (const part of page) byPlace.get(placeOf(part))?.parts.push(part);
  }
  return [...byPlace.values()];
}

function addRun(
  groups: Map<string, Group>,
  { run, parts }: FailingRun,
  { configuration }: CataloguedConfiguration,
): void {
  const seen = { uuid: run.uuid, startTime: run.startTime, sdk: run.sdk, configuration };
  const positions = new Map<number, number>();
  parts.forEach(({ tests }, index) => tests.forEach((test, at) => positions.set(test, index * FAILURES_PER_PART + at)));
  forEachFailure(run.failures, (test, word) => {
    const position = positions.get(test);
    const part = position === undefined ? undefined : parts[Math.floor(position / FAILURES_PER_PART)];
    const id = part ? part.ids[position! % FAILURES_PER_PART]! : `${word} ${test}`;
    let group = groups.get(id);
    if (!group) groups.set(id, (group = { tally: new Tally(), tests: new Set(), word }));
    group.tally.add(seen, test, part);
    group.tests.add(test);
  });
}

async function clustersOf(view: ReadView, suite: string, branch: string, groups: readonly Group[]): Promise<Cluster[]> {
  const names = new TestNames(view.tables, suite);
  const tallies = groups.map(({ tally }) => tally);
  const examples = tallies.flatMap(({ example }) => example ?? []);
  const [spreads, texts] = await Promise.all([
    spreadsOf(view, branch, tallies),
    textsOf(view.tables, examples),
    names.load(new Set(groups.flatMap(({ tests }) => [...tests]))),
  ]);
  let next = 0;
  return groups.map(({ tally, tests: numbers, word }, at) => {
    const tests = Array.from(numbers, (number) => names.of(number)).sort(compareText);
    const text = tally.example && texts[next++]!;
    const test = text ? names.of(text.test) : tests[0]!;
    const cause = text?.cause ?? causeOf({ test, actual: view.classifier.words[word] });
    return { ...cause, tests, ...spreads[at]!, example: { test, message: text?.message } };
  });
}
