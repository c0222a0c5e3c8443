import type { Command } from 'commander';
import type { ListedProject } from '@libs/api/projects';
import { requestTo } from '@libs/api/requests';
import { InvalidInput } from '@libs/support/errors';
import { ApiClient, type ClientOptions, withClientOptions } from '../api-client';
import { paint, printResult } from '../terminal';

const SOURCES: Record<ListedProject['default_branch_from'], string> = {
  person: 'set by hand',
  ci: 'told by the CI',
  checkout: 'told by a checkout',
  runs: 'guessed from its runs',
};

const HELP = `Examples:
  resultsdb projects
  resultsdb projects shop --default-branch develop`;

export function addProjectsCommand(program: Command): void {
  const command = program
    .command('projects')
    .description("list the projects, or set one's default branch")
    .argument('[name]', 'only this one')
    .option('--default-branch <name>', 'set it, which needs an admin key. With "", it is learnt again');
  withClientOptions(command).addHelpText('after', HELP).action(showProjects);
}

async function showProjects(
  name: string | undefined,
  options: ClientOptions & { defaultBranch?: string },
): Promise<void> {
  const client = new ApiClient(options.server);
  if (options.defaultBranch !== undefined) {
    if (!name) throw new InvalidInput('Name the project whose default branch to set');
    const body = { default_branch: options.defaultBranch };
    await client.call(requestTo('POST /api/admin/projects/:project', { path: { project: name }, body }));
  }
  const projects = (await client.call(requestTo('GET /api/projects'))).filter(
    ({ repositories }) => !name || repositories.includes(name),
  );
  if (name && projects.length === 0) throw new InvalidInput(`There is no project ${name}`);
  const lines = projects.map((project) => [
    paint('bold', project.name),
    `: ${project.suites.join(', ')} on ${project.default_branch} (${SOURCES[project.default_branch_from]})`,
    project.repositories.length > 1 ? `, in the repositories ${project.repositories.join(', ')}` : '',
  ]);
  printResult(options, projects, lines.length > 0 ? lines : ['No run has been uploaded yet.']);
}
