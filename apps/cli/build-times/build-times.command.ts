import type { Command } from 'commander';
import { causeText, totalsText } from '@libs/analysis/build-times/build-wording';
import { requestTo } from '@libs/api/requests';
import { configurationText } from '@libs/domain/configurations/configuration';
import { groupedBy } from '@libs/support/collections';
import { askEachSuite, firstOf, withSuites } from '../analysis/each-suite';
import { suspectLines } from '../analysis/suspect-lines';
import { ApiClient } from '../api-client';
import { positiveInteger } from '../option-values';
import { commitNames, type SelectionOptions, withSelectionOptions } from '../queries/selection';
import { type Line, paint, printResult } from '../terminal';

interface BuildTimesOptions extends SelectionOptions {
  since?: string;
  limit: number;
}

const CAUSES_SHOWN = 5;

export function addBuildTimesCommand(program: Command): void {
  const command = program
    .command('build-times')
    .description(
      'list the builds that were uploaded, with the commits and includes that made them slower, newest first',
    )
    .option('--since <ref>', 'from this commit on')
    .option('--limit <count>', 'for each configuration', positiveInteger, 30);
  withSelectionOptions(command).action(showBuildTimes);
}

async function showBuildTimes(options: BuildTimesOptions): Promise<void> {
  const { answers, titleOf } = await askEachSuite(options, (path, filter) =>
    requestTo('GET /api/build-times/:suite', {
      path,
      query: { ...filter, after_ref: options.since, limit: options.limit },
    }),
  );
  const builds = withSuites(answers);
  const lines: Line[] = [];
  for (const own of groupedBy(builds, (build) => `${titleOf(build)} on ${configurationText(build.configuration)}`)) {
    const { project, configuration } = own[0]!;
    const uuids = own.map(({ uuid }) => uuid);
    const nameOf = await commitNames(new ApiClient(options.server), project, uuids, [options.branch]);
    lines.push([paint('bold', `${titleOf(own[0]!)} on ${configurationText(configuration)}`)]);
    for (const { causes = [], suspects, ...build } of own) {
      const named = causes.map((cause): Line => [paint('red', `    ${causeText(cause)}`)]);
      lines.push(`  ${nameOf(build.uuid)}  ${totalsText(build)}`, ...firstOf(named, CAUSES_SHOWN, '    '));
      if (suspects) lines.push(...suspectLines(suspects).map((line): Line => ['  ', ...[line].flat()]));
    }
    lines.push('');
  }
  printResult(options, builds, lines.length > 0 ? lines : ['No builds. "resultsdb build" uploads one.']);
}
