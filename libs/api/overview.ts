import { z } from 'zod';
import { LATEST_STATES } from '@libs/analysis/latest-state';
import { flag, limit, text } from './declaring/parameter-types';
import { defineRoute } from './declaring/route';
import { BY_BRANCH, BY_SUITE, RUNS_OF_SUITES_QUERY } from './shared/parameters';
import { BUILD, CONFIGURATION, MARK, RULES, RUN_TOTALS } from './shared/shapes';

const SUITE_OVERVIEW = z.object({
  project: z.string(),
  branch: z.string(),
  suite: z.string(),
  configuration: CONFIGURATION.describe('Without the sdk, which each run has'),
  results: z.array(RUN_TOTALS),
  builds: z.array(BUILD).describe('The limit counts commits for these'),
  retired: MARK.describe('The configuration has stopped, so it no longer says how things stand'),
});
export type SuiteOverview = z.infer<typeof SUITE_OVERVIEW>;

const FOUND_TEST = z.object({
  suite: z.string(),
  test: z.string(),
  state: z
    .enum(LATEST_STATES)
    .optional()
    .describe('If asked for: its worst on the newest commit of each configuration that still runs'),
});
export type FoundTest = z.infer<typeof FOUND_TEST>;

export const findOverview = defineRoute({
  method: 'GET',
  path: '/api/overview',
  access: 'read',
  summary: 'The totals of the latest runs of every suite and configuration, oldest first; 30 by default',
  query: RUNS_OF_SUITES_QUERY,
  answer: z.array(SUITE_OVERVIEW),
});

export const searchTests = defineRoute({
  method: 'GET',
  path: '/api/search',
  access: 'read',
  summary: 'Tests of any suite, by any part of their name, the best match first',
  query: z.object({
    q: text('Words that the name must all have, in any case and order'),
    limit: limit('The most names to return; 50 by default'),
    ...BY_SUITE,
    states: flag('Also say how each test stands, in the project and on the branch given', false),
    ...BY_BRANCH,
  }),
  answer: z.array(FOUND_TEST),
});

export const getRules = defineRoute({
  method: 'GET',
  path: '/api/rules',
  access: 'read',
  summary: 'The classification rules that answers are given under',
  answer: RULES,
});
