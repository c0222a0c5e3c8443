import type { VNode } from 'preact';
import { href } from '@libs/api/requests';
import { picked, useQuery } from '../data/address';
import { useScope } from '../data/scope';
import { Choose } from './controls';

/** `mayBeAll` is for a page that can show every project. */
export function ProjectChoice({ mayBeAll = false }: { mayBeAll?: boolean }): VNode | null {
  const { projects } = useScope();
  const query = useQuery();
  if (projects.length < 2) return null;
  // One project's branches, commits and configurations mean nothing in another.
  const linkTo = ([project]: readonly string[]): string => {
    const suites = projects.find(({ name }) => name === project)?.suites;
    const hasSuites = query.getAll('suite').every((suite) => suites?.includes(suite) ?? true);
    return href(location.pathname, { project, ...picked(query, hasSuites ? ['suite', 'test', 'q'] : ['q']) });
  };
  return (
    <Choose
      name="project"
      label="Project"
      any={mayBeAll && 'All'}
      options={projects.map(({ name }) => [name, name])}
      linkTo={linkTo}
    />
  );
}
