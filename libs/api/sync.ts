import { z } from 'zod';
import { readTimestamp } from '@libs/support/json/values';
import { COUNT, NAME, unlessBlank } from './declaring/body-fields';
import { defineRoute } from './declaring/route';
import { COMMIT, TEXTS } from './shared/shapes';

const SYNCED_PAGE = z.object({
  seen: z.int(),
  changed: z.int().describe('How many were new, or gained facts'),
  oldest: COMMIT.optional(),
  next: z.string().optional().describe('The from of the next page, if there is one'),
});
export type SyncedPage = z.infer<typeof SYNCED_PAGE>;

export const listSources = defineRoute({
  method: 'GET',
  path: '/api/admin/commits/sources',
  access: 'admin',
  keyIn: 'fields',
  summary: 'The repositories that have a git clone or GitHub to ask',
  answer: TEXTS,
});

export const syncCommits = defineRoute({
  method: 'POST',
  path: '/api/admin/commits/sync',
  access: 'admin',
  keyIn: 'fields',
  summary: "Register a page of a branch's commits from source control, going back from its tip or from a hash",
  body: z.object({
    repository: NAME,
    branch: unlessBlank(NAME),
    from: unlessBlank(NAME),
    since: unlessBlank(COUNT.transform((seconds) => readTimestamp(seconds, 'since'))),
  }),
  answer: SYNCED_PAGE,
});
