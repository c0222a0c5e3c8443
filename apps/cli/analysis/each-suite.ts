import type { ApiRequest } from '@libs/api/requests';
import { type Configuration, configurationText } from '@libs/domain/configurations/configuration';
import { ApiClient } from '../api-client';
import { select, type Selected, type SelectionOptions } from '../queries/selection';
import type { Line } from '../terminal';

/** Asks one of the analysis routes about every suite that the options select. */
export async function askEachSuite<Answer>(
  options: SelectionOptions,
  requestOf: (path: { suite: string }, filter: Selected['filter']) => ApiRequest<Answer>,
): Promise<{ titleOf: Selected['titleOf']; answers: [suite: string, Answer][] }> {
  const client = new ApiClient(options.server);
  const { suites, filter, titleOf } = await select(client, options);
  const answers: [string, Answer][] = [];
  for (const suite of suites) answers.push([suite, await client.call(requestOf({ suite }, filter))]);
  return { titleOf, answers };
}

export function withSuites<Item extends object>(answers: readonly [string, Item[]][]): (Item & { suite: string })[] {
  return answers.flatMap(([suite, items]) => items.map((item) => ({ suite, ...item })));
}

/** The first few of a list, and how many more there are. */
export function firstOf(lines: readonly Line[], count: number, indent: string, total = lines.length): Line[] {
  const rest = total - Math.min(count, lines.length);
  return [...lines.slice(0, count), ...(rest > 0 ? [`${indent}and ${rest.toLocaleString('en')} more`] : [])];
}

export function configurationsText(configurations: readonly Configuration[]): string {
  const more = configurations.length - 3;
  return configurations.slice(0, 3).map(configurationText).join(', ') + (more > 0 ? ` and ${more} more` : '');
}
