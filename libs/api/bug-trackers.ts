// As upstream's do, these routes pass over any query.
import { z } from 'zod';
import { defineRoute } from './declaring/route';
import { SENT_CONFIGURATION } from './shared/sent-shapes';
import { TEXTS } from './shared/shapes';

const BUG_SELECTION = z.object({
  suite: z.string(),
  selectedRows: z.array(
    z.object({
      config: SENT_CONFIGURATION.partial(),
      results: z
        .array(z.object({ uuid: z.int() }))
        .describe("The selected rows of a suite's or a test's results, whole"),
    }),
  ),
  test: z.string().optional(),
  project: z.string().optional(),
  branch: z.string().optional(),
  willFilterExpected: z.boolean().optional(),
});
export type BugSelection = z.infer<typeof BUG_SELECTION>;

export const listBugTrackers = defineRoute({
  method: 'GET',
  path: '/api/bug-trackers',
  access: 'read',
  summary: 'The names of the bug trackers',
  query: 'unchecked',
  answer: TEXTS,
});

export const createBugDraft = defineRoute({
  method: 'PUT',
  path: '/api/bug-trackers/:name/create-bug',
  access: 'read',
  summary: "The address of the tracker's form for a new bug, filled in. Nothing is filed",
  query: 'unchecked',
  body: BUG_SELECTION,
  answer: z.object({ url: z.string(), newWindow: z.literal(true) }),
});
