import { createContext } from 'preact';
import { useContext } from 'preact/hooks';
import type { ListedProject } from '@libs/api/projects';
import { canonicalBranch, DEFAULT_BRANCH } from '@libs/domain/commits/branches';

type Line = Partial<Record<'project' | 'branch', string>>;

/** The project and branch that a page, or a part of it, shows. */
export interface Scope {
  projects: readonly ListedProject[];
  /** Absent if there are several and none is chosen. */
  project?: ListedProject;
  /** The project's suites, if there are other projects to tell them from. */
  suites?: string[];
  defaultBranch: string;
  branch: string;
  /** What was chosen, which links keep. */
  chosen: Line;
  /** What to ask the API for. */
  asked: Line;
}

export function scopeOf(projects: readonly ListedProject[], chosen: Line): Scope {
  const named = projects.find(({ name }) => name === chosen.project);
  const lone = projects.length === 1 && !chosen.project ? projects[0] : undefined;
  // The API takes any of a project's repositories as `project`.
  const project = named ?? lone ?? projects.find(({ repositories }) => repositories.includes(chosen.project ?? ''));
  const defaultBranch = project?.default_branch ?? DEFAULT_BRANCH;
  return {
    projects,
    project,
    suites: projects.length > 1 ? named?.suites : undefined,
    defaultBranch,
    branch: canonicalBranch(chosen.branch ?? defaultBranch),
    chosen,
    // Naming a lone project would leave out the runs that tested only its other repositories.
    asked: { project: chosen.project, branch: chosen.branch ?? lone?.default_branch },
  };
}

export const chosenIn = (query: URLSearchParams): Line => ({
  project: query.get('project') || undefined,
  branch: query.get('branch') || undefined,
});

export const isUndecided = ({ projects, chosen }: Scope): boolean => projects.length > 1 && !chosen.project;

/** Another project has it, and this one does not. */
export const isForeign = ({ projects, project }: Scope, repository: string): boolean =>
  project !== undefined &&
  !project.repositories.includes(repository) &&
  projects.some(({ repositories }) => repositories.includes(repository));

export const ScopeContext = createContext(scopeOf([], {}));
export const useScope = (): Scope => useContext(ScopeContext);
