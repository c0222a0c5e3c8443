import { z } from 'zod';
import { OUTAGE_SIGNS, type OutageSign } from '@libs/analysis/outages';
import { choice, flag, limit, texts } from './declaring/parameter-types';
import { defineRoute } from './declaring/route';
import { sameAs } from './declaring/same-as';
import { BY_COMMIT, BY_CONFIGURATION } from './shared/parameters';
import { COMMITS, CONFIGURATION, MARK, TEXTS } from './shared/shapes';

const SCOPE = { ...BY_CONFIGURATION, ...BY_COMMIT, limit: limit('The most entries to return') };
const CONFIGURATIONS = z.array(CONFIGURATION);

export const SUSPECTS = z.object({
  commits: COMMITS.describe('Those that may be to blame, oldest first'),
  more_commits: MARK.describe("There are too many to list; these are each repository's newest"),
  may_miss_commits: MARK.describe('Nothing shows that every commit of the range is registered'),
  unregistered_commits: TEXTS.optional().describe(
    "The hashes of commits in the range that are known only as another's parent",
  ),
});
export type Suspects = z.infer<typeof SUSPECTS>;

const REGRESSION = z.object({
  project: z.string(),
  tests: TEXTS,
  configurations: CONFIGURATIONS,
  kind: z.enum(['failing', 'flaky']),
  status: z
    .enum(['open', 'fixed', 'removed'])
    .describe('"removed" means that what was not fixed of it has left the suite'),
  good_uuid: z.int(),
  bad_uuid: z.int(),
  ...SUSPECTS.shape,
  message: z.string().optional().describe('That of its first failure'),
  fixed_tests: TEXTS,
  removed_tests: TEXTS,
  fixed_uuid: z.int().optional(),
  silenced: z.boolean().describe('It is open, but turns no run red: its tests are now expected to fail, or skipped'),
  added: MARK.describe('Its tests failed from their first run on'),
  unchanged: MARK.describe('A commit that had passed began to fail, so it has no suspects'),
  outage: MARK.describe('It is an outage that a commit caused'),
  outage_commits: COMMITS.optional().describe(
    'Commits of the range on which an outage hid every result. They are no suspects, but cannot be ruled out',
  ),
});
export type Regression = z.infer<typeof REGRESSION>;

const OUTAGE = z.object({
  project: z.string(),
  configurations: CONFIGURATIONS,
  status: z.enum(['open', 'closed']),
  cause: sameAs<(typeof OUTAGE_SIGNS)[OutageSign]['cause']>()(z.enum(['commit', 'environment', 'unknown'])).describe(
    'Its commits are to blame, or with an unknown cause may be. With the environment as its cause it has none',
  ),
  reason: z.string(),
  message: z.string().optional(),
  tests: z.int().describe('How many it took along, in the configuration that lost the most'),
  runs: z.int(),
  start_time: z.int(),
  first_uuid: z.int().describe('The first commit that it was seen on'),
  last_uuid: z.int().describe('The last commit that it was seen on'),
  good_uuid: z.int().optional().describe('The healthy commit before it'),
  fixed_uuid: z.int().optional().describe('The healthy commit after it'),
  ...SUSPECTS.shape,
});
export type FoundOutage = z.infer<typeof OUTAGE>;

const FLAKY_TEST = z.object({
  project: z.string(),
  test: z.string(),
  score: z.number().describe('Of its worst configuration'),
  recent: z.string().describe('Of its worst configuration'),
  rate: z.number().describe('The share of runs with a failed try, in the configurations where it flakes'),
  flakes: z.int(),
  runs: z.int(),
  configurations: CONFIGURATIONS.describe('The worst first'),
  since_uuid: z.int(),
  last_uuid: z.int(),
  expected: z.boolean().describe('Its expectations allow for it everywhere'),
});
export type FlakyTest = z.infer<typeof FLAKY_TEST>;

const STALE_EXPECTATION = z.object({
  project: z.string(),
  test: z.string(),
  configurations: CONFIGURATIONS.describe('The longest streak first, to which runs and since_uuid belong'),
  runs: z.int(),
  since_uuid: z.int(),
});
export type StaleExpectation = z.infer<typeof STALE_EXPECTATION>;

const STALE_EXPECTATIONS = z.object({
  passing: z.array(STALE_EXPECTATION).describe('These are marked as failing'),
  failing: z.array(STALE_EXPECTATION).describe('These are not'),
});
export type StaleExpectations = z.infer<typeof STALE_EXPECTATIONS>;

export const findRegressions = defineRoute({
  method: 'GET',
  path: '/api/regressions/:suite',
  access: 'read',
  summary: 'Tests that got worse, with the commits that may be to blame, newest first; 100 by default',
  query: z.object({
    status: choice('Only those that are so', REGRESSION.shape.status.options),
    test: texts('Only those that have this test'),
    ...SCOPE,
  }),
  answer: z.array(REGRESSION),
});

export const findOutages = defineRoute({
  method: 'GET',
  path: '/api/outages/:suite',
  access: 'read',
  summary: 'Stretches of runs in which most tests failed or vanished, newest first; 100 by default',
  query: z.object({ status: choice('Only those that are so', OUTAGE.shape.status.options), ...SCOPE }),
  answer: z.array(OUTAGE),
});

export const findFlakyTests = defineRoute({
  method: 'GET',
  path: '/api/flaky/:suite',
  access: 'read',
  summary: 'Flaky tests, the worst first; 100 by default',
  query: z.object({
    unexpected: flag('Leave out the tests whose expectations allow for their flakes', false),
    ...SCOPE,
  }),
  answer: z.array(FLAKY_TEST),
});

export const findStaleExpectations = defineRoute({
  method: 'GET',
  path: '/api/expectations/:suite',
  access: 'read',
  summary: 'Tests marked as failing that keep passing, and unmarked ones that keep failing; 1000 of each by default',
  query: z.object({
    runs: limit('For how many runs in a row an expectation must have been wrong; 10 by default'),
    ...SCOPE,
  }),
  answer: STALE_EXPECTATIONS,
});
