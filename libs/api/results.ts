import { z } from 'zod';
import type { Share } from '@libs/domain/classification/summary';
import { flag, limit, texts } from './declaring/parameter-types';
import { defineRoute } from './declaring/route';
import { sameAs } from './declaring/same-as';
import { BY_BRANCH, BY_CONFIGURATION, BY_EXACT_COMMIT, RUNS, RUNS_QUERY } from './shared/parameters';
import { ANY_OBJECT, groupsOf, RUN_PLACE, STATS, TEXTS } from './shared/shapes';

const SUITE_RESULT = z.object({
  ...RUN_PLACE,
  details: ANY_OBJECT.describe('As uploaded, with number_of_flaky_tests and any number_of_links added'),
  stats: STATS,
});
export type SuiteResult = z.infer<typeof SUITE_RESULT>;

export const TEST_RESULT = z
  .looseObject({
    ...RUN_PLACE,
    actual: z.string(),
    expected: z.string(),
    time: z.unknown().optional().describe('Milliseconds, as sent'),
  })
  .describe("With the other fields of the test's result, as uploaded");
export type TestResult = z.infer<typeof TEST_RESULT>;

const TEST_LOG = z.object({ ...RUN_PLACE, log: z.string() });
export type TestLog = z.infer<typeof TEST_LOG>;

const SHARE = sameAs<Share>()(
  z.union([z.int(), z.object({ expected: z.int().optional(), unexpected: z.int().optional() })]),
);

const RUN_FAILURES = z
  .object(RUN_PLACE)
  .catchall(z.union([z.string(), z.int()]))
  .describe('With the word of each failing test under its name. Runs with no failure are left out');
export type RunFailures = z.infer<typeof RUN_FAILURES>;

const BY_SUB_SUITE = { sub_suite: texts('Only the tests in this folder, or under this dotted prefix') };

export const findSuiteResults = defineRoute({
  method: 'GET',
  path: '/api/results/:suite',
  access: 'read',
  summary: "The totals of a suite's runs, oldest first; the newest 1000 by default",
  query: z.object({ ...BY_SUB_SUITE, ...RUNS }),
  answer: groupsOf(SUITE_RESULT),
});

export const findTestResults = defineRoute({
  method: 'GET',
  path: '/api/results/:suite/:test',
  access: 'read',
  summary: "One test's results, oldest first; the newest 1000 by default",
  query: RUNS_QUERY,
  answer: groupsOf(TEST_RESULT),
});

export const findLogs = defineRoute({
  method: 'GET',
  path: '/api/logs/:suite/:test',
  access: 'read',
  summary: "One test's logs, oldest first; the newest 10 by default",
  query: RUNS_QUERY,
  answer: groupsOf(TEST_LOG),
});

export const summariseTest = defineRoute({
  method: 'GET',
  path: '/api/results-summary/:suite/:test',
  access: 'read',
  summary: 'How likely each result of one test is around a commit, in percent',
  query: z.object({
    limit: limit('How many commits on each side carry weight; 100 by default'),
    include_expectations: flag('Split each share into expected and unexpected', false),
    ...BY_CONFIGURATION,
    ...BY_EXACT_COMMIT,
    ...BY_BRANCH,
  }),
  answer: z.record(z.string(), SHARE),
});

export const findFailures = defineRoute({
  method: 'GET',
  path: '/api/failures/:suite',
  access: 'read',
  summary: 'The tests that failed; in the newest 1000 runs by default',
  query: z.object({
    collapsed: flag('One list of names for all runs, rather than a row for each run', true),
    unexpected: flag('Leave out the failures that were expected', true),
    ...RUNS,
    ...BY_SUB_SUITE,
  }),
  answer: z.union([TEXTS, groupsOf(RUN_FAILURES)]),
});
