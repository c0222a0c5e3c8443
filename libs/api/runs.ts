import { z } from 'zod';
import { TEST_STATES } from '@libs/analysis/runs/test-list';
import { choice, limit, text } from './declaring/parameter-types';
import { defineRoute } from './declaring/route';
import { BY_COMMIT, BY_CONFIGURATION, BY_TIME } from './shared/parameters';
import { CONFIGURATION, MARK, RUN_PLACE, RUN_TOTALS } from './shared/shapes';

const BY_RUN = { ...BY_CONFIGURATION, ...BY_COMMIT, ...BY_TIME };

const LISTED_RUN = RUN_TOTALS.extend({
  project: z.string(),
  branch: z.string(),
  configuration: CONFIGURATION.describe('Without the sdk'),
  job: z.string().optional().describe('As the CI named it'),
  attempt: z.string().optional(),
});
export type ListedRun = z.infer<typeof LISTED_RUN>;

const FILTERS = [...TEST_STATES, 'slow'] as const;

const RUN_TEST = z.object({
  test: z.string(),
  state: z.enum(TEST_STATES).describe('"retried" passed on a retry, and "expected" failed as expected'),
  actual: z.string(),
  time: z.number().optional().describe('Milliseconds'),
  tries: z.int().optional(),
  message: z.string().optional(),
  has_log: MARK,
  quarantined: MARK,
});
export type RunTest = z.infer<typeof RUN_TEST>;

const RUN_TESTS = z.object({
  configuration: CONFIGURATION,
  ...RUN_PLACE,
  counts: z.record(z.enum(FILTERS), z.int()).describe('Of the whole run, for each value of only'),
  matching: z.int(),
  tests: z.array(RUN_TEST),
});
export type RunTests = z.infer<typeof RUN_TESTS>;

export const findRuns = defineRoute({
  method: 'GET',
  path: '/api/runs/:suite',
  access: 'check',
  summary: 'The runs of the newest commit that matches: its configurations, shards and re-runs, oldest first',
  query: z.object(BY_RUN),
  answer: z.array(LISTED_RUN),
});

export const findRunTests = defineRoute({
  method: 'GET',
  path: '/api/run-tests/:suite',
  access: 'read',
  summary: 'A page of the tests of the newest run that matches: the failures first, then by name',
  query: z.object({
    only: choice('Only the tests in this state. With slow, those that have a time, the slowest first', [...FILTERS]),
    q: text('Words that the name must all have, in any case and order'),
    limit: limit('How many tests a page has; 100 by default, and at most 1000'),
    page: limit('Counted from 1'),
    ...BY_RUN,
  }),
  answer: RUN_TESTS,
});
