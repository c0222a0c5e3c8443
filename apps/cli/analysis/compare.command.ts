import type { Command } from 'commander';
import { CHANGE_TITLES, type ChangeName, CHANGES } from '@libs/analysis/comparison';
import type { ChangedResult, Comparison } from '@libs/api/comparisons';
import { type ApiRequest, requestTo } from '@libs/api/requests';
import { configurationText } from '@libs/domain/configurations/configuration';
import { ApiClient } from '../api-client';
import { EXIT } from '../exit-codes';
import { positiveInteger } from '../option-values';
import { commitNames, select, type SelectionOptions, withSelectionOptions } from '../queries/selection';
import { type Line, paint, printResult } from '../terminal';
import { firstOf, withSuites } from './each-suite';

type CompareOptions = SelectionOptions & { limit: number };

const HELP = `A side is a commit, or key=value pairs joined by commas: ref, branch, or a configuration's field.
Exit code: 0 if nothing newly fails, 1 if something does, 2 if it could not tell.

Examples:
  resultsdb compare r269400 r269500
  resultsdb compare branch=main branch=pull/42
  resultsdb compare style=release style=debug --platform GTK`;

export function addCompareCommand(program: Command): void {
  const command = program
    .command('compare')
    .description('show what changed between two commits, branches or configurations')
    .argument('[base]', 'default: the commit tested before the head')
    .argument('[head]', 'default: the newest')
    .option('--limit <count>', 'tests in each list', positiveInteger, 50);
  withSelectionOptions(command).addHelpText('after', HELP).action(compare);
}

function sideParameters(side: string, text = ''): Record<string, string> {
  const pairs = text.includes('=') ? text.split(/,(?=\w+=)/) : text ? [`ref=${text}`] : [];
  return Object.fromEntries(
    pairs.map((pair) => [`${side}_${pair.split('=', 1)[0]}`, pair.slice(pair.indexOf('=') + 1)]),
  );
}

async function compare(base: string | undefined, head: string | undefined, options: CompareOptions): Promise<void> {
  const client = new ApiClient(options.server);
  const { suites, filter, titleOf } = await select(client, options);
  const query = {
    ...filter,
    ...sideParameters('base', base),
    ...sideParameters('head', head),
    limit: options.limit,
  };
  const requestOf = (suite: string): ApiRequest<Comparison[]> =>
    requestTo('GET /api/compare/:suite', { path: { suite }, query });
  const answers: [string, Comparison[]][] = [];
  for (const suite of suites) answers.push([suite, (await client.find(requestOf(suite))) ?? []]);
  const comparisons = withSuites(answers);
  // One suite may lack a side. If all do, the server says why.
  if (comparisons.length === 0) await client.call(requestOf(suites[0]!));

  const branches = [options.branch, sideParameters('base', base).base_branch, sideParameters('head', head).head_branch];
  const lines: Line[] = [];
  for (const comparison of comparisons) {
    const nameOf = await commitNames(
      client,
      comparison.project,
      [comparison.base.uuid, comparison.head.uuid],
      branches,
    );
    const sideText = ({ configuration, uuid }: Comparison['base']): string =>
      `${configurationText(configuration)} at ${nameOf(uuid)}`;
    const changes = CHANGES.flatMap((change) => changeLines(comparison, change));
    lines.push(
      [paint('bold', `${titleOf(comparison)}: from ${sideText(comparison.base)} to ${sideText(comparison.head)}`)],
      ...(changes.length > 0 ? changes : ['  Nothing changed.']),
    );
  }
  printResult(options, comparisons, lines);
  if (comparisons.some(({ counts }) => counts.newly_failing > 0)) process.exitCode = EXIT.findings;
}

function changeLines(comparison: Comparison, change: ChangeName): Line[] {
  const count = comparison.counts[change];
  const detail = ({ base, head, base_time, head_time }: ChangedResult): string =>
    change === 'slower'
      ? `${Math.round(base_time!)} ms to ${Math.round(head_time!)} ms`
      : [base, head].filter(Boolean).join(' to ');
  const lines = comparison[change].map((result) => [`    ${result.test}  `, paint('gray', detail(result))]);
  const title = paint(
    change === 'newly_failing' ? 'red' : change === 'fixed' ? 'green' : 'yellow',
    `${CHANGE_TITLES[change]} (${count.toLocaleString('en')})`,
  );
  return count > 0 ? [['  ', title], ...firstOf(lines, lines.length, '    ', count)] : [];
}
