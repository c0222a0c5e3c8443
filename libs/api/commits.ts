import { z } from 'zod';
import type { Representation } from '@libs/domain/commits/repository-profile';
import { texts } from './declaring/parameter-types';
import { defineRoute } from './declaring/route';
import { sameAs } from './declaring/same-as';
import { BY_COMMIT, LIMIT } from './shared/parameters';
import { SENT_COMMIT } from './shared/sent-shapes';
import { COMMITS, OK, TEXTS } from './shared/shapes';

const ONE_COMMIT_QUERY = z.object(BY_COMMIT);
const REPRESENTATION = sameAs<Representation>()(z.enum(['identifier', 'hash', 'revision']));

export const findCommits = defineRoute({
  method: 'GET',
  path: '/api/commits',
  aliases: ['/api/commits/find'],
  access: 'read',
  summary: 'Commits, oldest first; 100 for each repository by default',
  query: z.object({ ...BY_COMMIT, ...LIMIT }),
  answer: COMMITS,
});

export const registerCommit = defineRoute({
  method: 'POST',
  path: '/api/commits',
  aliases: ['/api/commits/register'],
  access: 'upload',
  keyIn: 'fields',
  summary: 'Register a commit, given as JSON, a form or a query',
  query: 'unchecked',
  body: SENT_COMMIT,
  isBodyOptional: true,
  answer: OK,
});

export const listRepositories = defineRoute({
  method: 'GET',
  path: '/api/commits/repositories',
  access: 'read',
  summary: 'The repositories',
  answer: TEXTS,
});

export const listRepresentations = defineRoute({
  method: 'GET',
  path: '/api/commits/representations',
  access: 'read',
  summary: "The ways to name each repository's commits, best first",
  answer: z.record(z.string(), z.array(REPRESENTATION)),
});

export const listBranches = defineRoute({
  method: 'GET',
  path: '/api/commits/branches',
  access: 'read',
  summary: 'The branches of each repository; 100 by default',
  query: z.object({
    repository_id: texts('By default, every repository'),
    branch: texts('The start of a branch name'),
    ...LIMIT,
  }),
  answer: z.record(z.string(), TEXTS),
});

export const findSiblings = defineRoute({
  method: 'GET',
  path: '/api/commits/siblings',
  access: 'read',
  summary: 'The tips of the other repositories while one commit was the tip of its own',
  query: ONE_COMMIT_QUERY,
  answer: z.record(z.string(), COMMITS),
});

export const findNextCommit = defineRoute({
  method: 'GET',
  path: '/api/commits/next',
  access: 'read',
  summary: 'The commit after one commit, if any',
  query: ONE_COMMIT_QUERY,
  answer: COMMITS,
});

export const findPreviousCommit = defineRoute({
  method: 'GET',
  path: '/api/commits/previous',
  access: 'read',
  summary: 'The commit before one commit, if any',
  query: ONE_COMMIT_QUERY,
  answer: COMMITS,
});

export const goToSourceControl = defineRoute({
  method: 'GET',
  path: '/commit/info',
  aliases: ['/commits/info'],
  access: 'read',
  summary: "One commit's page in source control",
  query: ONE_COMMIT_QUERY,
  answer: 'redirect',
});

export const goToNextCommit = defineRoute({
  method: 'GET',
  path: '/commit/next',
  access: 'read',
  summary: 'The page of the commit after one commit',
  query: ONE_COMMIT_QUERY,
  answer: 'redirect',
});

export const goToPreviousCommit = defineRoute({
  method: 'GET',
  path: '/commit/previous',
  access: 'read',
  summary: 'The page of the commit before one commit',
  query: ONE_COMMIT_QUERY,
  answer: 'redirect',
});
