import { z } from 'zod';
import { BRANCH_NAMERS } from '@libs/domain/projects/default-branch';
import { NAME_OR_BLANK } from './declaring/body-fields';
import { defineRoute } from './declaring/route';
import { QUEUED, TEXTS } from './shared/shapes';

const LISTED_PROJECT = z.object({
  name: z.string(),
  repositories: TEXTS,
  suites: TEXTS,
  default_branch: z.string(),
  default_branch_from: z
    .enum([...BRANCH_NAMERS, 'runs'])
    .describe('"runs" means that nobody has named it, so it is a guess from where runs are'),
});
export type ListedProject = z.infer<typeof LISTED_PROJECT>;

export const listProjects = defineRoute({
  method: 'GET',
  path: '/api/projects',
  access: 'read',
  summary: 'The projects, by name',
  answer: z.array(LISTED_PROJECT),
});

export const setDefaultBranch = defineRoute({
  method: 'POST',
  path: '/api/admin/projects/:project',
  access: 'admin',
  keyIn: 'fields',
  summary: 'Set the default branch. With "", it is learnt again',
  body: z.object({ default_branch: NAME_OR_BLANK }),
  answer: QUEUED,
});
