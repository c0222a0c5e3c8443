import { Query, QueryHandler } from '@nestjs/cqrs';
import { isRunAgain } from '@libs/analysis/builds';
import type { FullHistory, HistoryRow } from '@libs/api/builds';
import { branchOf } from '@libs/domain/commits/branches';
import { unescapeName } from '@libs/domain/results/name-escapes';
import { groupedBy } from '@libs/support/collections';
import { ReadViews } from '../read-view';
import { runStates } from '../run-states/run-states.tables';
import { BLOCK_SIZE, decodeSlot } from '../shared/blocks/block-format';
import type { CataloguedConfiguration } from '../shared/runs/configurations';
import { readHistories, readRuns } from '../shared/runs/read-histories';
import type { RunKey } from '../shared/runs/run-key';
import { configurationsWith, type RunParameters } from '../shared/runs/run-selection';
import { firstUuidsOf } from '../shared/tests/first-uuids';
import { SkippedTests } from '../shared/tests/skipped-tests';
import { numberOfTest, TestNames } from '../shared/tests/test-names';
import { FormerNames } from '../shared/timelines/former-names';
import { scopesOf, type SuiteScope } from '../shared/timelines/read-timelines';
import { readStateRuns } from '../shared/timelines/state-runs';
import { Timeline } from '../shared/timelines/timeline';
import { runSkips } from '../skips/skips.tables';
import { testResultOf } from './find-test-results.query';
import { resultBlocks } from './results.tables';

const DEFAULT_LIMIT = 1000;
/** How many commits before a test's first run a former name's last one may be. */
const RENAME_COMMITS = 20;

/** Upstream's history of a test, and what that leaves out: skips, former names, and which results re-runs have replaced. */
export class FindFullHistory extends Query<FullHistory[]> {
  constructor(
    readonly suite: string,
    readonly test: string,
    readonly parameters: RunParameters,
  ) {
    super();
  }
}

@QueryHandler(FindFullHistory)
export class FindFullHistoryHandler {
  constructor(private readonly views: ReadViews) {}

  async execute({ suite, test, parameters }: FindFullHistory): Promise<FullHistory[]> {
    const whole = await this.views.current();
    const number = await numberOfTest(whole.tables, suite, test);
    const skips = new SkippedTests(whole.tables);
    const histories: FullHistory[] = [];
    for (const scope of await scopesOf(whole, suite, parameters, DEFAULT_LIMIT)) {
      const { view, selection } = scope;
      for (const one of configurationsWith(suite, selection)) {
        const ran = number === undefined ? [] : await resultsUnderAnyName(scope, one, number);
        const skipped = await skipsOf(scope, one, [test, unescapeName(test)], skips);
        const entries = await withSupersededMarked(scope, withSkips(ran, skipped).slice(-selection.limit));
        if (entries.length > 0)
          histories.push({
            project: view.project.name,
            branch: branchOf(selection.branch),
            configuration: one.configuration,
            results: entries.map(({ row }) => row),
          });
      }
    }
    return histories;
  }
}

interface Entry {
  run: RunKey;
  row: HistoryRow;
}

const inOrder = (a: Entry, b: Entry): number => a.run.uuid - b.run.uuid || a.run.startTime - b.run.startTime;

async function resultsUnderAnyName(scope: SuiteScope, one: CataloguedConfiguration, number: number): Promise<Entry[]> {
  const { view, suite, selection } = scope;
  const names = new TestNames(view.tables, suite);
  let entries = await resultsOf(scope, one, number);
  for (let name = number; entries.length > 0 && entries.length < selection.limit;) {
    const first = entries[0]!.run.uuid;
    const upTo = (max: number): SuiteScope['selection'] => ({ ...selection, uuids: { min: selection.uuids.min, max } });
    const timeline = await Timeline.of(
      view.tables,
      one.configuration,
      await readStateRuns(view.tables, upTo(first), suite, one, RENAME_COMMITS),
    );
    const [former] = (
      await (await FormerNames.read(view, suite, timeline)).continued(name, timeline.historiesOf([name]).get(name)!)
    ).former;
    if (former === undefined) break;
    await names.load([former]);
    const earlier = await resultsOf({ ...scope, selection: upTo(first - 1) }, one, former);
    if (earlier.length === 0) break;
    entries = [...earlier.map(({ run, row }) => ({ run, row: { ...row, former_name: names.of(former) } })), ...entries];
    name = former;
  }
  return entries;
}

async function resultsOf(
  { view, suite, selection }: SuiteScope,
  one: CataloguedConfiguration,
  number: number,
): Promise<Entry[]> {
  const own = { ...selection, configurations: [one] };
  const groups = await readHistories(view.tables, own, suite, {
    table: resultBlocks,
    within: { block: Math.floor(number / BLOCK_SIZE) },
    firstUuids: await firstUuidsOf(view.tables, own, suite, number),
    pick({ packed, block, ...run }) {
      const result = decodeSlot(packed, number % BLOCK_SIZE);
      // These three are ours, whatever the upload had.
      return (
        result && {
          run,
          row: {
            ...testResultOf(result, run, view.classifier),
            sdk: run.sdk || undefined,
            superseded: undefined,
            former_name: undefined,
          },
        }
      );
    },
  });
  return groups.flatMap(({ results }) => results).sort(inOrder);
}

async function skipsOf(
  { view, suite, selection }: SuiteScope,
  one: CataloguedConfiguration,
  names: readonly string[],
  skips: SkippedTests,
): Promise<Entry[]> {
  const entries: Entry[] = [];
  for (const { list, ...run } of await readRuns(view.tables, selection, suite, one, runSkips)) {
    const skipped = await skips.inList(list);
    if (names.some((name) => skipped.has(name)))
      entries.push({
        run,
        row: { uuid: run.uuid, start_time: run.startTime, actual: 'SKIP', expected: 'PASS', sdk: run.sdk || undefined },
      });
  }
  return entries;
}

/** A shard may list the other shards' tests as skipped. An upload's SKIP, which upstream shows as a pass, is both. */
function withSkips(ran: readonly Entry[], skipped: readonly Entry[]): Entry[] {
  const placeOf = ({ run }: Entry): string => `${run.uuid} ${run.startTime} ${run.sdk}`;
  const places = new Set(skipped.map(placeOf));
  const results = ran.filter((entry) => !places.has(placeOf(entry)));
  const tested = new Set(results.map(({ run }) => run.uuid));
  const skips = groupedBy(
    skipped.filter(({ run }) => !tested.has(run.uuid)),
    ({ run }) => run.uuid,
  ).map((own) => own.at(-1)!);
  return [...results, ...skips].sort(inOrder);
}

async function withSupersededMarked({ view }: SuiteScope, entries: Entry[]): Promise<Entry[]> {
  const repeated = groupedBy(entries, ({ run }) => run.uuid).filter((own) => own.length > 1);
  const rows = await view.tables.getMany(
    runStates,
    repeated.flat().map(({ run }) => run),
  );
  const jobs = new Map(repeated.flat().map((entry, at) => [entry, rows[at]]));
  for (const own of repeated) {
    const runs = own.flatMap((entry) => jobs.get(entry) ?? []);
    for (const entry of own) {
      const run = jobs.get(entry);
      if (run && isRunAgain(run, runs)) entry.row.superseded = true;
    }
  }
  return entries;
}
