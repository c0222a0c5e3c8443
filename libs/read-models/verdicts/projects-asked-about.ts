import type { VerdictQuestion } from '@libs/analysis/verdicts/question';
import { quote } from '@libs/support/errors';
import type { ReadView } from '../read-view';
import { commitsWithHashes } from '../shared/commits/ancestry';
import { Projects, type ProjectView } from '../shared/projects/project-views';
import { commitNamedIn } from './find-base';

/** The project that a question names, or that its commits belong to. Failing both, every one that has the suite. */
export async function projectsAskedAbout(
  view: ReadView,
  suite: string,
  question: VerdictQuestion,
): Promise<{ views: ProjectView[]; notes: string[] }> {
  if (view.project) return { views: [view as ProjectView], notes: [] };
  const { project, change } = question;
  const projects = await Projects.read(view);
  const base = await commitNamedIn(view, question);
  const named = projects.find(project ?? '');
  if (named) return { views: [named], notes: [] };
  const all = projects.ofSuite(suite);
  const owners = all.filter((one) => base && one.project.repositories.includes(base.repository_id));
  if (owners.length > 0) return { views: owners, notes: [] };
  // A fork or a clone may have another name than the repository that its runs are sent under.
  for (const one of change?.ancestors.length ? all : []) {
    const { name, defaultBranch } = one.project;
    const known = await commitsWithHashes(view, { repository: name, branch: defaultBranch.branch }, change!.ancestors);
    if (known.length > 0)
      return {
        views: [one],
        notes: [`The project is taken to be ${quote(name)}, which has commits of this checkout.`],
      };
  }
  if (project !== undefined)
    return {
      views: [],
      notes: [`There is no project ${quote(project)}. If its runs are sent under another name, give --project.`],
    };
  return {
    views: all,
    notes: all.length > 1 ? ['Several projects have this suite, so the strictest verdict counts. Give --project.'] : [],
  };
}
