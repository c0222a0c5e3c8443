import { Query, QueryHandler } from '@nestjs/cqrs';
import type { Build } from '@libs/analysis/builds';
import type { BuildFailure, ConfigurationBuilds } from '@libs/api/builds';
import { branchOf } from '@libs/domain/commits/branches';
import { textOr } from '@libs/support/json/values';
import { compareText } from '@libs/support/text-order';
import { ReadViews } from '../read-view';
import type { StateRun } from '../run-states/run-states.tables';
import { resultsIn } from '../shared/blocks/test-in-run';
import { awaitedIn } from '../shared/builds/awaited-failures';
import { standingFailuresOf, summariesOf } from '../shared/builds/build-summaries';
import { latestBuildsOf } from '../shared/builds/latest-builds';
import { causesOf } from '../shared/causes/failure-texts';
import { nameOfRunCommit } from '../shared/commits/commit-history';
import type { RunParameters } from '../shared/runs/run-selection';
import { TestNames } from '../shared/tests/test-names';
import { scopesOf, type SuiteScope } from '../shared/timelines/read-timelines';

const DEFAULT_LIMIT = 30;

type Parameters = RunParameters & { failures?: boolean; unexpected?: boolean };

export class FindBuilds extends Query<ConfigurationBuilds[]> {
  /** `limit` counts commits here. */
  constructor(
    readonly suite: string,
    readonly parameters: Parameters,
  ) {
    super();
  }
}

@QueryHandler(FindBuilds)
export class FindBuildsHandler {
  constructor(private readonly views: ReadViews) {}

  async execute({ suite, parameters }: FindBuilds): Promise<ConfigurationBuilds[]> {
    const found: ConfigurationBuilds[] = [];
    for (const scope of await scopesOf(await this.views.current(), suite, parameters, DEFAULT_LIMIT)) {
      const { view, selection } = scope;
      for (const own of await latestBuildsOf(scope, selection.limit)) {
        const newest = own.builds.at(-1)!;
        const awaited = await awaitedIn(scope, own);
        found.push({
          project: view.project.name,
          branch: branchOf(selection.branch),
          configuration: own.one.configuration,
          ...(own.isRetired && { retired: true }),
          results: await summariesOf(view, own.builds, awaited),
          ...(parameters.failures && {
            latest: {
              commit: await nameOfRunCommit(view, newest.runs[0]!),
              failures: await failuresOf(scope, newest, parameters.unexpected !== false),
              awaited,
            },
          }),
        });
      }
    }
    return found;
  }
}

async function failuresOf(
  { view, suite }: SuiteScope,
  build: Build<StateRun>,
  onlyUnexpected: boolean,
): Promise<BuildFailure[]> {
  const standing = [...(await standingFailuresOf(view.tables, build, onlyUnexpected))];
  const names = new TestNames(view.tables, suite);
  await names.load(standing.map(([number]) => number));
  const places = standing.map(([number, { run }]) => ({ number, run }));
  const [results, causes] = await Promise.all([resultsIn(view.tables, places), causesOf(view.tables, places)]);
  return standing
    .map(([number, { word }], at) => ({
      test: names.of(number),
      actual: view.classifier.words[word]!,
      message: textOr(results[at]?.extras?.message),
      cause: causes[at],
    }))
    .sort((a, b) => compareText(a.test, b.test));
}
