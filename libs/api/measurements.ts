import { z } from 'zod';
import { MEASUREMENT_DOUBTS, MEASUREMENT_VERDICTS, type MeasurementJudgement } from '@libs/analysis/measurements/gate';
import { SUSPECTS } from './analysis';
import { NAME, STRING, unlessBlank } from './declaring/body-fields';
import { choice, limit, percentage, texts } from './declaring/parameter-types';
import { defineRoute } from './declaring/route';
import { sameAs } from './declaring/same-as';
import { BY_COMMIT, BY_CONFIGURATION, LIMIT, RUNS } from './shared/parameters';
import { MEASUREMENT } from './shared/sent-shapes';
import { CONFIGURATION, QUARANTINE, QUEUED, RUN_PLACE, TEXTS } from './shared/shapes';
import { QUESTION } from './verdicts';

const BY_SERIES = { test: texts('A full name. By default, every test'), metric: texts('By default, every metric') };

const SERIES_NAME = {
  project: z.string(),
  configuration: CONFIGURATION,
  ...MEASUREMENT.omit({ values: true }).shape,
};

const SERIES = z.object({
  ...SERIES_NAME,
  points: z
    .array(z.object({ ...RUN_PLACE, value: z.number().describe('The mean of values'), values: z.array(z.number()) }))
    .describe("One for each run, oldest first, all in the latest run's unit"),
});
export type Series = z.infer<typeof SERIES>;

const CHANGE = z.object({
  ...SERIES_NAME,
  kind: z.enum(['regression', 'improvement']),
  status: z.enum(['open', 'recovered', 'accepted']).describe('"recovered" means that a later change has undone it'),
  good_uuid: z.int().describe('The last commit at the old level'),
  bad_uuid: z.int().describe('The first commit that is surely at the new one'),
  recovered_uuid: z.int().optional(),
  reason: z.string().optional().describe('Why it was accepted'),
  before: z.number(),
  after: z.number(),
  change: z.number().describe('As a share of before: 0.05 is 5% higher'),
  ...SUSPECTS.shape,
});
export type PerformanceChange = z.infer<typeof CHANGE>;

const JUDGEMENT = sameAs<MeasurementJudgement>()(
  z.object({
    verdict: z.enum(MEASUREMENT_VERDICTS),
    doubt: z.enum(MEASUREMENT_DOUBTS).optional().describe('Why it is unsure, unless for a spike in the change'),
    value: z.number().describe("The median of the change's values"),
    points: z.int().describe("How many of the base's commits it was held against"),
    base: z.number().optional().describe('Their level'),
    change: z.number().optional().describe('As a share of base'),
    allowed: z.number().optional().describe("The worst change that the base's noise allows, as a share"),
  }),
);

const MEASUREMENT_VERDICTS_ANSWER = z.object({
  verdicts: z
    .array(JUDGEMENT.extend({ quarantine: QUARANTINE.optional() }))
    .describe('In the order of the measurements'),
  configurations: z
    .array(CONFIGURATION)
    .describe('Those that match and have measurements. Unless there is just one, nothing is judged'),
  notes: TEXTS.describe('Every fallback that was made, in whole sentences'),
  stale: z.string().optional().describe('Why the history may lack runs that have been accepted'),
});
export type MeasurementVerdicts = z.infer<typeof MEASUREMENT_VERDICTS_ANSWER>;

const SLOWDOWN = CHANGE.pick({ good_uuid: true, bad_uuid: true, before: true, after: true, change: true }).extend({
  test: z.string().optional().describe("Absent for the suite's total"),
  ...SUSPECTS.shape,
});
export type Slowdown = z.infer<typeof SLOWDOWN>;

const DURATIONS = z.object({
  project: z.string(),
  configuration: CONFIGURATION,
  totals: z
    .array(z.object({ uuid: z.int(), value: z.number() }))
    .describe("The sum of each commit's tests, oldest first"),
  slowest: z
    .array(z.object({ test: z.string(), time: z.number() }))
    .describe('Of the newest commit, by the median of their last 5 times'),
  slower: z.array(SLOWDOWN).describe('Rises that have not been undone, the largest first'),
});
export type Durations = z.infer<typeof DURATIONS>;

export const findDurations = defineRoute({
  method: 'GET',
  path: '/api/durations/:suite',
  access: 'read',
  summary:
    "The slowest tests, those that became slower, and the suite's total time, in milliseconds, over the newest 100 commits",
  query: z.object({
    test: texts('Only these tests, by full name. The totals are then theirs'),
    ...BY_CONFIGURATION,
    ...BY_COMMIT,
    limit: limit('The most tests in each list; 20 by default'),
  }),
  answer: z.array(DURATIONS),
});

export const findMeasurements = defineRoute({
  method: 'GET',
  path: '/api/measurements/:suite',
  access: 'read',
  summary: 'Series of measurements; by default the newest 1000 runs of a test that is named, or 30 of every test',
  query: z.object({ ...BY_SERIES, ...RUNS }),
  answer: z.array(SERIES),
});

export const findSeriesNames = defineRoute({
  method: 'GET',
  path: '/api/series/:suite',
  access: 'read',
  summary: 'The test and metric of every series that the suite has had, in any project',
  answer: z.array(MEASUREMENT.pick({ test: true, metric: true })),
});

export const findChanges = defineRoute({
  method: 'GET',
  path: '/api/changes/:suite',
  access: 'read',
  summary: 'Lasting changes in measurements, with the commits that may be to blame, newest first; 100 by default',
  query: z.object({
    ...BY_SERIES,
    kind: choice('Only those that are so', CHANGE.shape.kind.options),
    status: choice('Only those that are so', CHANGE.shape.status.options),
    least: percentage('Only changes of at least so many percent'),
    ...BY_CONFIGURATION,
    ...BY_COMMIT,
    ...LIMIT,
  }),
  answer: z.array(CHANGE),
});

export const findMeasurementVerdicts = defineRoute({
  method: 'POST',
  path: '/api/measurement-verdicts/:suite',
  access: 'check',
  keyIn: 'fields',
  summary: "Whether each measurement of a change is worse than its base's noise allows. Nothing is stored",
  body: z.object({
    ...QUESTION.pick({ configuration: true, project: true, ref: true, uuid: true, change: true, branch: true }).shape,
    measurements: z.array(MEASUREMENT),
    series_count: z.int().optional().describe('How many are judged in all, if they are sent in parts'),
    least: z.number().optional().describe('A change of fewer percent is none'),
  }),
  answer: MEASUREMENT_VERDICTS_ANSWER,
});

export const acceptChange = defineRoute({
  method: 'POST',
  path: '/api/admin/accepted-changes',
  access: 'admin',
  keyIn: 'fields',
  summary: 'Say that the performance changes at a commit are intended. Without reason, take that back',
  body: z.object({
    suite: NAME,
    ref: NAME.describe("One of the change's suspects"),
    project: unlessBlank(NAME),
    test: unlessBlank(STRING).describe('By default, every test'),
    metric: unlessBlank(NAME).describe('By default, every metric'),
    reason: unlessBlank(NAME),
  }),
  answer: QUEUED,
});
