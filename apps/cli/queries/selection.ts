import type { Command } from 'commander';
import type { ListedProject } from '@libs/api/projects';
import { requestTo } from '@libs/api/requests';
import { canonicalBranch, isLongLived } from '@libs/domain/commits/branches';
import { uuidOf } from '@libs/domain/commits/commit';
import { commitName } from '@libs/domain/commits/references';
import { InvalidInput } from '@libs/support/errors';
import { type ApiClient, type ClientOptions, withClientOptions } from '../api-client';
import { thisBuild } from '../ci/this-build';
import {
  type ConfigurationFields,
  configurationFields,
  type ConfigurationOptions,
  withConfigurationOptions,
} from '../configuration-options';
import { GitCheckout } from '../reports/git-checkout';
import { printProblem } from '../terminal';

export interface SelectionOptions extends ConfigurationOptions, ClientOptions {
  project?: string;
  allProjects?: boolean;
  suite?: string;
  branch?: string;
  all?: boolean;
}

export function withSelectionOptions(command: Command): Command {
  command
    .option('--project <name>', "default: the checkout's, or else every project")
    .option('--all-projects', 'every project, even in a checkout')
    .option('--suite <name>', 'default: every suite')
    .option('--branch <name>', "default: the project's default branch")
    .option('--all', 'also configurations that have been idle for two weeks');
  return withClientOptions(withConfigurationOptions(command, 'Only configurations with:'));
}

export interface Selected {
  suites: string[];
  filter: ConfigurationFields & { project?: string; branch?: string; recent: boolean };
  /** Names a suite for people: with its project, if the answer can have several. */
  titleOf: (place: { project: string; suite: string }) => string;
}

/** The suites to ask about, and the parameters to ask with. If nothing that matches is recent, age does not matter. */
export async function select(client: ApiClient, options: SelectionOptions): Promise<Selected> {
  const { suite, branch } = options;
  const projects = await client.call(requestTo('GET /api/projects'));
  const project = options.project ?? (options.allProjects ? undefined : projectOfCheckout(projects, suite));
  if (branch === undefined) warnOfGuessedBranch(projects.find(({ name }) => name === project));
  for (const recent of options.all ? [false] : [true, false]) {
    const filter = { ...configurationFields(options), project, branch, recent };
    const latest = await client.call(requestTo('GET /api/overview', { query: { ...filter, suite, limit: 1 } }));
    const hasSeveral = new Set(latest.map((one) => one.project)).size > 1;
    const titleOf: Selected['titleOf'] = (place) => (hasSeveral ? `${place.project} ${place.suite}` : place.suite);
    if (latest.length > 0) return { suites: [...new Set(latest.map((one) => one.suite))].sort(), filter, titleOf };
  }
  const usual = projects.find(({ name }) => name === project)?.default_branch ?? 'main';
  throw new InvalidInput(
    `No run${suite ? ` of ${suite}` : ''} matches${project ? ` in ${project}` : ''}, on branch ${branch ?? usual}`,
  );
}

/** A team that has moved to `develop` may still have old runs on `master`. */
function warnOfGuessedBranch(project: ListedProject | undefined): void {
  if (project?.default_branch_from !== 'runs') return;
  const own = thisBuild().branch ?? new GitCheckout().branch();
  if (own === undefined || !isLongLived(own) || canonicalBranch(own) === project.default_branch) return;
  printProblem(
    `Warning: this is about ${project.default_branch}, which is only a guess at the default branch. Give --branch, or set it with "resultsdb projects".`,
  );
}

/** A checkout whose repository has no such runs is just where the command happens to be run. */
function projectOfCheckout(projects: readonly ListedProject[], suite: string | undefined): string | undefined {
  const own = (thisBuild().repository ?? new GitCheckout().repository())?.toLowerCase();
  const candidates = projects.filter(({ suites }) => suite === undefined || suites.includes(suite));
  const named = candidates.find(({ name }) => name.toLowerCase() === own)?.name;
  return named ?? candidates.flatMap(({ repositories }) => repositories).find((name) => name.toLowerCase() === own);
}

/** Names a project's commits for people. A uuid that no commit has is shown as it is. */
export async function commitNames(
  client: ApiClient,
  project: string,
  uuids: Iterable<number>,
  branches: readonly (string | undefined)[],
): Promise<(uuid: number) => string> {
  const names = new Map<number, string>();
  const wanted = [...new Set(uuids)];
  for (let start = 0; start < wanted.length; start += 100) {
    const uuid = wanted.slice(start, start + 100);
    for (const branch of new Set([undefined, ...branches])) {
      const commits = await client.find(requestTo('GET /api/commits', { query: { project, branch, uuid } }));
      for (const commit of commits ?? []) names.set(uuidOf(commit), commitName(commit));
    }
  }
  return (uuid) => names.get(uuid) ?? String(uuid);
}
