import type { Command } from 'commander';
import { type Commit, uuidOf } from '@libs/domain/commits/commit';
import { commitName } from '@libs/domain/commits/references';
import { InvalidInput } from '@libs/domain/errors';
import type { SuiteListing } from '@libs/read-models/catalogue/list-suites.query';
import { type ApiClient, type ClientOptions, withClientOptions } from '../api-client';
import { configurationFields, type ConfigurationOptions, withConfigurationOptions } from '../configuration-options';

export interface SelectionOptions extends ConfigurationOptions, ClientOptions {
  suite?: string;
  branch?: string;
  all?: boolean;
}

export type Parameters = Record<string, string | number | boolean | undefined>;

export function withSelectionOptions(command: Command): Command {
  command
    .option('--suite <name>', 'default: every suite')
    .option('--branch <name>', 'default: main')
    .option('--all', 'also configurations that have been idle for two weeks');
  return withClientOptions(withConfigurationOptions(command, 'Only configurations with:'));
}

export function queryString(parameters: object): string {
  const given = Object.entries(parameters).filter(([, value]) => value !== undefined);
  return new URLSearchParams(given.map(([key, value]): [string, string] => [key, String(value)])).toString();
}

/** The suites to ask about, and the parameters to ask with. If nothing that matches is recent, age does not matter. */
export async function select(
  client: ApiClient,
  options: SelectionOptions,
): Promise<{ suites: string[]; filter: Parameters }> {
  for (const recent of options.all ? [false] : [true, false]) {
    const filter = { ...configurationFields(options), branch: options.branch, recent };
    const listing = await client.find<SuiteListing>(`/api/suites?${queryString({ ...filter, suite: options.suite })}`);
    if (listing) return { suites: [...new Set(listing.flatMap(([, suites]) => suites))].sort(), filter };
  }
  throw new InvalidInput(
    `No run${options.suite ? ` of ${options.suite}` : ''} matches, on branch ${options.branch ?? 'main'}`,
  );
}

/** Names commits for people. A uuid that no commit has is shown as it is. */
export async function commitNames(
  client: ApiClient,
  uuids: Iterable<number>,
  branch?: string,
): Promise<(uuid: number) => string> {
  const names = new Map<number, string>();
  const wanted = [...new Set(uuids)];
  for (let start = 0; start < wanted.length; start += 100) {
    const query = wanted.slice(start, start + 100).map((uuid) => `uuid=${uuid}`);
    for (const line of new Set([branch ?? 'main', 'main'].reverse())) {
      const commits = await client.find<Commit[]>(`/api/commits?${queryString({ branch: line })}&${query.join('&')}`);
      for (const commit of commits ?? []) names.set(uuidOf(commit), commitName(commit));
    }
  }
  return (uuid) => names.get(uuid) ?? String(uuid);
}
