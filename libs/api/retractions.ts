import { z } from 'zod';
import { COUNT, NAME, REQUEST_ID } from './declaring/body-fields';
import { defineRoute } from './declaring/route';
import { RUNS_OF_SUITES_QUERY } from './shared/parameters';
import { CONFIGURATION, QUEUED, RUN_PLACE } from './shared/shapes';

const RETRACTION = z.object({
  id: z.string(),
  reason: z.string(),
  query: z.string(),
  runs: z.int(),
  made_at: z.int(),
  undone_at: z.int().optional(),
});
export type Retraction = z.infer<typeof RETRACTION>;

const RETRACTION_PREVIEW = z.object({
  suite: z.string(),
  configuration: CONFIGURATION,
  runs: z.array(z.object(RUN_PLACE)),
});
export type RetractionPreview = z.infer<typeof RETRACTION_PREVIEW>;

const RETRACTION_ANSWER = z.object({ id: z.string(), runs: z.int(), ...QUEUED.shape });
export type RetractionAnswer = z.infer<typeof RETRACTION_ANSWER>;

export const RETRACTION_PATH = z.object({ id: REQUEST_ID });

export const listRetractions = defineRoute({
  method: 'GET',
  path: '/api/admin/retractions',
  access: 'admin',
  keyIn: 'fields',
  summary: 'All retractions, oldest first',
  answer: z.array(RETRACTION),
});

export const previewRetraction = defineRoute({
  method: 'GET',
  path: '/api/admin/retractions/preview',
  access: 'admin',
  keyIn: 'fields',
  summary: 'The runs that a retraction with this query would withdraw',
  query: RUNS_OF_SUITES_QUERY,
  answer: z.array(RETRACTION_PREVIEW),
});

export const retractRuns = defineRoute({
  method: 'POST',
  path: '/api/admin/retractions',
  access: 'admin',
  keyIn: 'fields',
  summary: 'Withdraw every run that the query matches',
  query: RUNS_OF_SUITES_QUERY,
  body: z.object({ reason: NAME, id: REQUEST_ID.optional(), expected_runs: COUNT.optional() }),
  answer: RETRACTION_ANSWER,
});

export const undoRetraction = defineRoute({
  method: 'POST',
  path: '/api/admin/retractions/:id/undo',
  access: 'admin',
  keyIn: 'fields',
  summary: 'Bring the runs of a retraction back',
  answer: RETRACTION_ANSWER,
});
