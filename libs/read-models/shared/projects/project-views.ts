import { defaultBranchOf } from '@libs/domain/projects/default-branch';
import { joinRelated, projectNameOf } from '@libs/domain/projects/project';
import { readAll } from '@libs/read-store/read-store';
import { NotFound, quote } from '@libs/support/errors';
import { compareText, sortedDistinct } from '@libs/support/text-order';
import { namedDefaultBranches, repositorySets, type TestedRepositories } from '../../projects/projects.tables';
import type { Project, ReadView } from '../../read-view';

export type ProjectView = ReadView & { project: Project };

type SetRow = TestedRepositories & { suite: string; repositorySet: string };

const namesIn = (sets: readonly SetRow[]): string[] => sortedDistinct(sets.flatMap((set) => set.repositories));

/** The projects, as they follow from the repositories that runs have tested. */
export class Projects {
  private repositories?: string[];

  private constructor(
    private readonly view: ReadView,
    private readonly sets: readonly SetRow[],
    private readonly named: readonly { repository: string; by: string; branch: string }[],
  ) {}

  static async read(view: ReadView): Promise<Projects> {
    const { tables } = view;
    const [sets, named] = await Promise.all([readAll(tables, repositorySets), readAll(tables, namedDefaultBranches)]);
    return new Projects(view, sets, named);
  }

  get suites(): string[] {
    return sortedDistinct(this.sets.map(({ suite }) => suite));
  }

  /** All the runs that tested a repository, alone or with others. */
  find(name: string): ProjectView | undefined {
    const own = this.setsWith(name);
    return own.length > 0 ? this.viewOf(name, own) : undefined;
  }

  get(name: string): ProjectView {
    const found = this.find(name);
    if (!found) throw new NotFound(`There is no project ${quote(name)}. /api/projects lists them`);
    return found;
  }

  /** The one that is asked for, or else each that has the suite, by name. */
  ofSuite(suite: string, asked?: string): ProjectView[] {
    return asked ? [this.get(asked)] : this.viewsOf(this.sets.filter((set) => set.suite === suite));
  }

  /** The one that is asked for, or else each, with the runs of all its suites. */
  all(asked?: string): ProjectView[] {
    return asked ? [this.get(asked)] : this.viewsOf(this.sets);
  }

  private viewsOf(sets: readonly SetRow[]): ProjectView[] {
    return joinRelated(sets)
      .map((own) => this.viewOf(projectNameOf(own, sets), own))
      .sort((a, b) => compareText(a.project.name, b.project.name));
  }

  private setsWith(repository: string): SetRow[] {
    return this.sets.filter(({ repositories }) => repositories.includes(repository));
  }

  private viewOf(name: string, own: readonly SetRow[]): ProjectView {
    const repositories = namesIn(own);
    const project = {
      name,
      defaultBranch: defaultBranchOf(
        this.named.filter(({ repository }) => repository === name),
        this.setsWith(name).map(({ tested }) => tested),
      ),
      repositorySets: own.map(({ repositorySet }) => repositorySet),
      repositories,
      otherRepositories: (this.repositories ??= namesIn(this.sets)).filter(
        (repository) => !repositories.includes(repository),
      ),
    };
    return { ...this.view, project };
  }
}

export async function viewsOfSuite(view: ReadView, suite: string, project?: string): Promise<ProjectView[]> {
  return (await Projects.read(view)).ofSuite(suite, project);
}

/** Narrows a view to the project that a query names, if any, and gives the query that project's default branch. */
export async function inProject<Parameters extends { project?: string; branch?: string[] }>(
  whole: ReadView,
  parameters: Parameters,
): Promise<[ReadView, Parameters]> {
  const view = whole.project || !parameters.project ? whole : (await Projects.read(whole)).get(parameters.project);
  if (!view.project || parameters.branch?.some(Boolean)) return [view, parameters];
  return [view, { ...parameters, branch: [view.project.defaultBranch.branch] }];
}
