import { z } from 'zod';
import type { MassFailure, Verdict } from '@libs/analysis/verdicts/explain';
import { type Ground, GROUNDS } from '@libs/analysis/verdicts/grounds';
import type { AskedFailure, Change, QuestionKey } from '@libs/analysis/verdicts/question';
import { flag } from './declaring/parameter-types';
import { defineRoute } from './declaring/route';
import { sameAs } from './declaring/same-as';
import { RUNS } from './shared/parameters';
import { SENT_CONFIGURATION } from './shared/sent-shapes';
import { BUILD, CAUSE, CONFIGURATION, MARK, QUARANTINE, RUN_TOTALS, TEXTS } from './shared/shapes';

const ASKED_FAILURE = sameAs<Omit<AskedFailure, 'test'>>()(
  z.object({
    actual: z.string(),
    message: z.string().optional(),
    file: z.string().optional().describe('The file or module that the test is in'),
    attempts: z.int().optional(),
  }),
);

const CHANGE = sameAs<Partial<Change>>()(
  z
    .object({
      commit: z.string().describe('The commit that was tested, whose own runs excuse nothing'),
      timestamp: z.int(),
      branches: TEXTS.describe('Where its runs are kept, and for a pull request its source branch too'),
      ancestors: TEXTS.describe('The hashes of the commits before it, the nearest first'),
      base: z.string().describe('The commit that it is based on, where the CI or the checkout tells'),
    })
    .partial(),
);

export const QUESTION = z.object({
  failures: z.record(z.string(), z.union([z.string(), ASKED_FAILURE])),
  configuration: SENT_CONFIGURATION.partial().optional(),
  project: z.string().optional(),
  ref: z.string().optional().describe('The base commit. Without it or uuid, that is found from change'),
  uuid: z.int().optional(),
  change: CHANGE.optional(),
  branch: z.string().optional().describe('That of the base'),
  tests_run: z.int().optional(),
  missing: TEXTS.optional().describe('Tests of the base that this run lacks'),
  strict: z.boolean().optional().describe('A failure on another commit than the base itself is not to excuse one'),
  list_tests: z.boolean().optional().describe("Also name the base's tests"),
} satisfies Record<QuestionKey, z.ZodType>);
export type SentQuestion = z.infer<typeof QUESTION>;
export type AskedConfiguration = NonNullable<SentQuestion['configuration']>;

const VERDICT = sameAs<Verdict>()(
  z.object({
    verdict: z.enum(['new', 'failing', 'flaky']),
    reason: z.string(),
    ground: z.enum(Object.keys(GROUNDS) as Ground[]),
    unsure: MARK.describe('The evidence is too thin to excuse it, so a gate should not pass'),
    former_name: z.string().optional().describe('Its history goes on from that of this name'),
    configuration: CONFIGURATION.optional().describe('The one that decided it. The rest is from there, up to the base'),
    runs: z.int(),
    failures: z.int(),
    flakes: z.int(),
    last_failure_uuid: z.int().optional(),
    failing_since_uuid: z.int().optional(),
    recent: z
      .string()
      .describe(
        'The latest runs, oldest first: "." passed, F failed, T timed out, C crashed. Lower case passed on a retry',
      ),
    mass_failure: MARK,
    quarantine: QUARANTINE.optional().describe('The test is in quarantine, so whatever its verdict, it fails no gate'),
  }),
);

const MASS_FAILURE = sameAs<MassFailure>()(z.object({ new_failures: z.int(), description: z.string() }));

const JUDGED_BY = z
  .object({
    project: z.string(),
    branch: z.string(),
    configuration: CONFIGURATION,
    uuid: z.int(),
    commit: z.string(),
    tests: z.int(),
    fewest_tests: z.int().describe('Those of its smallest shard'),
  })
  .describe(
    'A configuration whose history was used, and the newest commit on which it had really tested, up to the base',
  );
export type JudgedBy = z.infer<typeof JUDGED_BY>;

const VERDICTS = z.object({
  verdicts: z.record(z.string(), VERDICT),
  history: z.array(JUDGED_BY),
  notes: TEXTS.describe('Every fallback that was made, in whole sentences'),
  mass_failure: MASS_FAILURE.optional(),
  base_tests: TEXTS.optional().describe('If asked for: the tests that ran at the base, in all the configurations used'),
  stale: z.string().optional().describe('Why the history may lack runs that have been accepted'),
});
export type Verdicts = z.infer<typeof VERDICTS>;

const JUDGED_FAILURE = VERDICT.extend({
  test: z.string(),
  failed_runs: z
    .int()
    .describe('In how many of the runs it failed. The result is from the last of those, and any rerun of it'),
  actual: z.string(),
  expected: z.string(),
  message: z.string().optional(),
  cause: CAUSE.optional().describe('If it has a message or a log'),
  start_time: z.int().describe('That of the run that the result is from'),
  has_log: MARK,
  superseded: MARK.describe('Re-runs have replaced all of those failures'),
});
export type JudgedFailure = z.infer<typeof JUDGED_FAILURE>;

export const JUDGED_FAILURES = {
  failing_tests: z.int(),
  failures: z.array(JUDGED_FAILURE).describe('The unexpected ones first. It may stop short of failing_tests'),
  mass_failure: MASS_FAILURE.optional(),
  target: z.string().optional().describe('The branch whose history they were judged by, if there was any'),
  notes: TEXTS.optional().describe('Every fallback that was made, in whole sentences'),
  cut_short: MARK.describe('Some failed, and far fewer ran than in any run of the base, so the rest may be untested'),
};
export type JudgedFailures = z.infer<z.ZodObject<typeof JUDGED_FAILURES>>;

const INVESTIGATION = z.object({
  project: z.string(),
  configuration: CONFIGURATION,
  runs: z.array(RUN_TOTALS),
  builds: z.array(BUILD),
  ...JUDGED_FAILURES,
});
export type Investigation = z.infer<typeof INVESTIGATION>;

export const findVerdicts = defineRoute({
  method: 'POST',
  path: '/api/verdicts/:suite',
  access: 'check',
  keyIn: 'fields',
  summary: 'Whether each failure of a change is new, already failing at its base, or flaky. Nothing is stored',
  body: QUESTION,
  answer: VERDICTS,
});

export const investigate = defineRoute({
  method: 'GET',
  path: '/api/investigate/:suite',
  access: 'read',
  summary: "The failures of stored runs, with their verdicts; those of each configuration's latest commit by default",
  query: z.object({ unexpected: flag('Leave out the failures that were expected', true), ...RUNS }),
  answer: z.array(INVESTIGATION),
});
