import { z } from 'zod';
import { flag, limit, text, texts } from './declaring/parameter-types';
import { defineRoute } from './declaring/route';
import { RUNS } from './shared/parameters';
import { CAUSE, CONFIGURATION, RUN_PLACE, TEXTS } from './shared/shapes';

const SIGHTING = z.object({
  ...RUN_PLACE,
  commit: z.string().describe("The name of the run's commit"),
  configuration: CONFIGURATION,
});
export type Sighting = z.infer<typeof SIGHTING>;

const SPREAD = z.object({
  failures: z.int().describe('One for each test in each run'),
  first: SIGHTING.describe('The selected run with it on the earliest commit'),
  last: SIGHTING.describe('The selected run with it on the latest commit'),
  configurations: z.array(CONFIGURATION),
});
export type Spread = z.infer<typeof SPREAD>;

const CLUSTER = z.object({
  ...CAUSE.shape,
  tests: TEXTS,
  ...SPREAD.shape,
  example: z
    .object({ test: z.string(), message: z.string().optional().describe('Its start, or that of its log') })
    .describe('A failure in the last run'),
});
export type Cluster = z.infer<typeof CLUSTER>;

const MESSAGE_MATCH = z.object({
  test: z.string(),
  message: z.string().describe("The start of the last matching failure's message, or of its log"),
  cause: CAUSE.describe('That of the last matching failure'),
  ...SPREAD.shape,
});
export type MessageMatch = z.infer<typeof MESSAGE_MATCH>;

export const findClusters = defineRoute({
  method: 'GET',
  path: '/api/clusters/:suite',
  access: 'read',
  summary: 'Failures grouped by cause, largest first; in the newest 1000 runs by default',
  query: z.object({
    cluster: texts('Only the groups with these ids'),
    unexpected: flag('Leave out the failures that were expected', true),
    ...RUNS,
  }),
  answer: z.array(CLUSTER),
});

export const searchMessages = defineRoute({
  method: 'GET',
  path: '/api/messages/:suite',
  access: 'read',
  summary: 'The tests that ever failed with some words in their message or log, latest first',
  query: z.object({
    q: text('Required. Words with spaces between them. Each is plain text, found in any case and within longer words'),
    ...RUNS,
    recent: flag('Only configurations with a run in the last 14 days', false),
    limit: limit('The most tests to return; all by default'),
  }),
  answer: z.array(MESSAGE_MATCH),
});
