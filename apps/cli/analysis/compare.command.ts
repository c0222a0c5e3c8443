import { existsSync, statSync } from 'node:fs';
import type { Command } from 'commander';
import { CHANGE_TITLES, type ChangeName, CHANGES } from '@libs/analysis/comparison';
import type { ChangedResult, Comparison } from '@libs/api/comparisons';
import { type ApiRequest, requestTo } from '@libs/api/requests';
import { configurationText } from '@libs/domain/configurations/configuration';
import { ApiClient } from '../api-client';
import { EXIT } from '../exit-codes';
import { percentage, positiveInteger } from '../option-values';
import { compareFiles, type FileOptions } from '../performance/compare-files';
import { comparisonLines, exitCodeOf } from '../performance/compare-measurements';
import { compareStored, type SideFields, type StoredComparison } from '../performance/compare-stored';
import { commitNames, select, type SelectionOptions, withSelectionOptions } from '../queries/selection';
import { betterOption } from '../reports/better-option';
import { type Line, paint, printResult } from '../terminal';
import { firstOf, withSuites } from './each-suite';

type CompareOptions = SelectionOptions & FileOptions & { limit: number };

const HELP = `A side is a commit, or key=value pairs joined by commas: ref, branch, or a configuration's field.
Two files of benchmark results are compared with no server.
Exit code: 0 if nothing newly fails or is slower, 1 if something is, 2 if it could not tell.

Examples:
  resultsdb compare r269400 r269500
  resultsdb compare branch=main branch=pull/42
  resultsdb compare style=release style=debug --platform GTK
  resultsdb compare before.json after.json`;

export function addCompareCommand(program: Command): void {
  const command = program
    .command('compare')
    .description('show what changed between two commits, branches, configurations or benchmark files')
    .argument('[base]', 'default: the commit tested before the head')
    .argument('[head]', 'default: the newest')
    .option('--limit <count>', 'tests in each list', positiveInteger, 50)
    .option('--least <percent>', 'of benchmarks, take a smaller change for none', percentage)
    .addOption(betterOption());
  withSelectionOptions(command).addHelpText('after', HELP).action(compare);
}

function fieldsOfSide(text = ''): SideFields {
  const pairs = text.includes('=') ? text.split(/,(?=\w+=)/) : text ? [`ref=${text}`] : [];
  return Object.fromEntries(pairs.map((pair) => [pair.split('=', 1)[0]!, pair.slice(pair.indexOf('=') + 1)]));
}

function sideParameters(side: string, text?: string): Record<string, string> {
  return Object.fromEntries(Object.entries(fieldsOfSide(text)).map(([key, value]) => [`${side}_${key}`, value]));
}

const isFile = (path: string): boolean => existsSync(path) && !statSync(path).isDirectory();

async function compare(base: string | undefined, head: string | undefined, options: CompareOptions): Promise<void> {
  if (base && head && isFile(base) && isFile(head)) return compareFiles(base, head, options);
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
  const measured = await compareStored(client, suites, filter, [fieldsOfSide(base), fieldsOfSide(head)], options.least);
  // One suite may lack a side. If all do, the server says why.
  if (comparisons.length + measured.length === 0) await client.call(requestOf(suites[0]!));

  const branches = [options.branch, sideParameters('base', base).base_branch, sideParameters('head', head).head_branch];
  const lines: Line[] = [];
  const all = withMeasurements(comparisons, measured);
  for (const comparison of all) {
    const nameOf = await commitNames(
      client,
      comparison.project,
      [comparison.base.uuid, comparison.head.uuid],
      branches,
    );
    const sideText = ({ configuration, uuid }: Comparison['base']): string =>
      `${configurationText(configuration)} at ${nameOf(uuid)}`;
    const changes = [
      ...('counts' in comparison ? CHANGES.flatMap((change) => changeLines(comparison, change)) : []),
      ...('measurements' in comparison ? comparisonLines(comparison) : []),
    ];
    lines.push(
      [paint('bold', `${titleOf(comparison)}: from ${sideText(comparison.base)} to ${sideText(comparison.head)}`)],
      ...(changes.length > 0 ? changes : ['  Nothing changed.']),
    );
  }
  printResult(options, all, lines);
  process.exitCode = comparisons.some(({ counts }) => counts.newly_failing > 0) ? EXIT.findings : exitCodeOf(measured);
}

type OfSuite = Comparison & { suite: string };

/** Tests and measurements of the same two runs make one entry. */
function withMeasurements(
  tests: readonly OfSuite[],
  measured: readonly StoredComparison[],
): (OfSuite | StoredComparison)[] {
  const keyOf = ({ suite, project, base, head }: OfSuite | StoredComparison): string =>
    JSON.stringify([
      suite,
      project,
      ...[base, head].map(({ configuration, uuid }) => [configurationText(configuration), uuid]),
    ]);
  const byKey = new Map(measured.map((one) => [keyOf(one), one]));
  const known = new Set(tests.map(keyOf));
  return [
    ...tests.map((one) => ({ ...one, ...byKey.get(keyOf(one)) })),
    ...measured.filter((one) => !known.has(keyOf(one))),
  ];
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
