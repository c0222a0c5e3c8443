import type { Command } from 'commander';
import { explainedFirst } from '@libs/analysis/clusters/group-failures';
import type { Cluster } from '@libs/api/clusters';
import { requestTo } from '@libs/api/requests';
import { askEachSuite, firstOf, withSuites } from '../analysis/each-suite';
import { positiveInteger } from '../option-values';
import { type Line, paint, printResult } from '../terminal';
import { type SelectionOptions, withSelectionOptions } from './selection';
import { spreadText } from './spread-text';

const TESTS_SHOWN = 5;

interface ClustersOptions extends SelectionOptions {
  runs?: number;
  expected?: boolean;
  limit: number;
}

export function addClustersCommand(program: Command): void {
  const command = program
    .command('clusters')
    .description("list the causes of recent runs' failures, the commonest first")
    .argument('[id]', 'only this cause, with all of its tests')
    .option('--runs <count>', 'how many runs of each configuration to look at (default: 1000)', positiveInteger)
    .option('--expected', 'also the failures that are expected')
    .option('--limit <count>', 'how many causes to list', positiveInteger, 20);
  withSelectionOptions(command).action(showClusters);
}

async function showClusters(id: string | undefined, options: ClustersOptions): Promise<void> {
  const parameters = { cluster: id, limit: options.runs, unexpected: !options.expected };
  const { answers } = await askEachSuite(options, (path, filter) =>
    requestTo('GET /api/clusters/:suite', { path, query: { ...filter, ...parameters } }),
  );
  const all = withSuites(answers).sort((a, b) => explainedFirst(a, b) || b.failures - a.failures);
  const shown = all.slice(0, options.limit);
  const rest = all.length - shown.length;
  printResult(options, shown, [
    ...shown.flatMap((cluster) => clusterLines(cluster, id ? Infinity : TESTS_SHOWN)),
    ...(rest > 0 ? [`and ${rest.toLocaleString('en')} more; raise --limit to see them`] : []),
    ...(all.length === 0 ? [id ? 'No failure of these runs has that cause.' : 'No test failed in these runs.'] : []),
  ]);
}

function clusterLines(cluster: Cluster & { suite: string }, mostTests: number): Line[] {
  const tests = cluster.no_message ? [] : cluster.tests.map((test) => `    ${test}`);
  return [
    [paint('bold', cluster.title), paint('gray', `  ${cluster.id}`)],
    `  ${cluster.suite}: ${spreadText(cluster)}`,
    ...firstOf(tests, mostTests, '    '),
    '',
  ];
}
