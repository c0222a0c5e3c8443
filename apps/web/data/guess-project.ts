import type { ListedProject } from '@libs/api/projects';
import { type ApiRequest, requestTo } from '@libs/api/requests';
import { picked, RUN_KEYS } from './address';
import { api } from './api';

/** The project that an address without one most likely means. There must be some. */
export async function guessProject(
  projects: readonly ListedProject[],
  query: URLSearchParams,
  signal: AbortSignal,
): Promise<string> {
  const [suite, repository] = [query.get('suite'), query.get('repository_id') ?? ''];
  let likely = narrowed(projects, ({ suites }) => suites.includes(suite ?? ''));
  likely = narrowed(likely, ({ repositories }) => repositories.includes(repository));
  if (likely.length > 1 && query.size > 0) {
    // If the server refuses the address, the page will say why.
    const found = await api(matchingRuns(query), signal).catch(() => []);
    likely = narrowed(likely, ({ name }) => found.some(({ project }) => project === name));
  }
  return likely[0]!.name;
}

/** Those that fit, or all if none does. */
function narrowed(
  projects: readonly ListedProject[],
  fits: (project: ListedProject) => boolean,
): readonly ListedProject[] {
  return projects.some(fits) ? projects.filter(fits) : projects;
}

/** Both routes answer for each project apart. */
function matchingRuns(query: URLSearchParams): ApiRequest<{ project: string }[]> {
  const [suite, test] = [query.get('suite'), query.get('test')];
  const compared = query.get('head_ref') ?? query.get('base_ref') ?? undefined;
  const runs = { before_ref: compared, ...picked(query, RUN_KEYS), project: undefined, recent: false, limit: 1 };
  return suite && test
    ? requestTo('GET /api/history/:suite/:test', { path: { suite, test }, query: runs })
    : requestTo('GET /api/overview', { query: { ...runs, ...picked(query, ['suite']) } });
}
