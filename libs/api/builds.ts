// Upstream's routes list every run. These give one answer for each commit.
import { z } from 'zod';
import { flag } from './declaring/parameter-types';
import { defineRoute } from './declaring/route';
import { TEST_RESULT } from './results';
import { RUNS, RUNS_QUERY } from './shared/parameters';
import { BUILD, CAUSE, CONFIGURATION, MARK, TEXTS } from './shared/shapes';

const PLACE = { project: z.string(), branch: z.string(), configuration: CONFIGURATION };

const BUILD_FAILURE = z.object({
  test: z.string(),
  actual: z.string(),
  message: z.string().optional(),
  cause: CAUSE.optional(),
});
export type BuildFailure = z.infer<typeof BUILD_FAILURE>;

const CONFIGURATION_BUILDS = z.object({
  ...PLACE,
  retired: MARK.describe('The configuration has stopped, so it no longer says how things stand'),
  results: z.array(BUILD).describe('Oldest first'),
  latest: z
    .object({
      commit: z.string(),
      failures: z.array(BUILD_FAILURE),
      awaited: TEXTS.describe('They failed when they last ran, and their shard has not reported on this commit'),
    })
    .optional()
    .describe('If asked for, of the newest'),
});
export type ConfigurationBuilds = z.infer<typeof CONFIGURATION_BUILDS>;

const HISTORY_ROW = TEST_RESULT.extend({
  actual: z.string().describe('SKIP for a skip'),
  sdk: z.string().optional(),
  superseded: MARK.describe('A re-run of that commit has replaced it'),
  former_name: z.string().optional().describe('What the test was called then'),
});
export type HistoryRow = z.infer<typeof HISTORY_ROW>;

const FULL_HISTORY = z.object({ ...PLACE, results: z.array(HISTORY_ROW).describe('Oldest first') });
export type FullHistory = z.infer<typeof FULL_HISTORY>;

export const findBuilds = defineRoute({
  method: 'GET',
  path: '/api/builds/:suite',
  access: 'read',
  summary:
    "Each commit's totals, with its shards added up and its re-runs in place, oldest first; the newest 30 by default",
  query: z.object({
    failures: flag("Also list the newest build's failures", false),
    unexpected: flag('Leave the failures that were expected out of that list', true),
    ...RUNS,
  }),
  answer: z.array(CONFIGURATION_BUILDS),
});

export const findFullHistory = defineRoute({
  method: 'GET',
  path: '/api/history/:suite/:test',
  access: 'read',
  summary: "One test's results with its skips and former names, oldest first; the newest 1000 by default",
  query: RUNS_QUERY,
  answer: z.array(FULL_HISTORY),
});
