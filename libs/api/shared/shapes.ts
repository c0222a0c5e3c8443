// The parts that several answers have. One with an `id` is published once, under that name.
import { z } from 'zod';
import type { Cause } from '@libs/analysis/clusters/causes';
import type { Totals } from '@libs/domain/classification/classify';
import type { Rules } from '@libs/domain/classification/rules';
import type { Commit } from '@libs/domain/commits/commit';
import type { Configuration } from '@libs/domain/configurations/configuration';
import type { Processing } from '@libs/domain/events';
import type { Quarantine } from '@libs/domain/quarantine';
import type { Run } from '@libs/domain/uploads/run';
import { sameAs } from '../declaring/same-as';

export const TEXTS = z.array(z.string());

/** A field that is either true or absent. */
export const MARK = z.literal(true).optional();

/** For what is stored and returned as its sender wrote it. */
export const ANY_OBJECT = z.record(z.string(), z.unknown());

export const OK = z.object({ status: z.literal('ok') });

export const QUEUED = z.object({ queued: z.boolean().describe('It is in the log, but queries do not show it yet') });

export const ERROR = z
  .object({ status: z.literal('error'), error: z.string(), description: z.string() })
  .meta({ id: 'Error' });

export const CONFIGURATION = sameAs<Configuration>()(
  z.object({
    platform: z.string(),
    version: z.int().describe('"a.b.c" as a * 1000000 + b * 1000 + c'),
    is_simulator: z.boolean(),
    architecture: z.string(),
    version_name: z.string().optional(),
    model: z.string().optional(),
    style: z.string().optional(),
    flavor: z.string().optional(),
    sdk: z.string().optional(),
  }),
).meta({ id: 'Configuration' });

export const COMMIT = sameAs<Commit>()(
  z.object({
    repository_id: z.string(),
    branch: z.string(),
    timestamp: z.int(),
    order: z.int().describe('How many commits of its branch came before it in the same second'),
    hash: z.string().optional(),
    revision: z.int().optional(),
    identifier: z.string().optional(),
    message: z.string().optional(),
    parents: TEXTS.optional().describe('Their hashes, if its sender told them'),
    original_timestamp: z
      .int()
      .optional()
      .describe('Its own date, if that would put it before a parent, or in the future'),
    author: z.object({ name: z.string(), emails: TEXTS.optional() }).optional(),
  }),
).meta({ id: 'Commit' });

export const COMMITS = z.array(COMMIT);

export const RUN = sameAs<Run>()(
  z.object({ configuration: CONFIGURATION, suite: z.string(), commits: COMMITS, timestamp: z.int() }),
);

export const PROCESSING = sameAs<Processing>()(
  z.record(
    z.string(),
    z.object({
      status: z.enum(['ok', 'error', 'Queued']),
      description: z.string().optional(),
      unknown_words: z.record(z.string(), z.int()).optional(),
    }),
  ),
).meta({ id: 'Processing', description: 'The status of each processing step, by its name' });

const WORDS: z.ZodType<readonly string[]> = TEXTS;

export const RULES = sameAs<Rules>()(
  z.object({
    ranks: z.record(z.string(), z.number()).describe('Lower is worse'),
    aliases: z.record(z.string(), z.string()).describe('Other spellings of ranked words'),
    failsAt: z.string().describe('This word, and any worse one, is a failure'),
    expectedCovers: z.record(z.string(), WORDS).describe('Expecting the key also excuses these words'),
  }),
);

export const RUN_PLACE = { uuid: z.int(), start_time: z.int() };

export const CAUSE = sameAs<Cause>()(
  z.object({
    id: z.string().describe('The same in every run, selection and rebuild'),
    title: z.string(),
    no_message: MARK.describe('Nothing is known of the cause, so no other test has this id'),
  }),
);

export const STATS = z
  .looseObject({
    tests_run: z.int(),
    tests_crashed: z.int(),
    tests_timedout: z.int(),
    tests_failed: z.int(),
    tests_unexpected_crashed: z.int(),
    tests_unexpected_timedout: z.int(),
    tests_unexpected_failed: z.int(),
  } satisfies Record<keyof Totals, z.ZodType>)
  .meta({ id: 'Stats', description: "Each count includes the worse outcomes. The rest is the upload's run_stats" });
export type Stats = z.infer<typeof STATS>;

export const BUILD = z
  .object({
    uuid: z.int(),
    start_time: z.int().describe('That of its latest run'),
    runs: z.int(),
    empty_runs: z.int().describe('Those in which no test ran, and that have not been run again'),
    doubtful_runs: z
      .int()
      .optional()
      .describe('Those whose report says that they went wrong outside their tests, and that have not been run again'),
    awaited: z
      .int()
      .optional()
      .describe('For the newest: how many tests failed when they last ran, and have not reported on this commit'),
    stats: STATS.describe("As a run's, with each test counted once"),
  })
  .meta({ id: 'Build', description: 'The one answer for a commit in a configuration' });
export type BuildSummary = z.infer<typeof BUILD>;

export const RUN_TOTALS = z.object({
  ...RUN_PLACE,
  stats: STATS,
  sdk: z.string().optional(),
  superseded: MARK.describe('Every test that it failed has been run again on that commit'),
});

/** The answer of a route that returns runs: a group for each configuration and sdk. */
export function groupsOf<Row extends z.ZodType>(
  row: Row,
): z.ZodArray<z.ZodObject<{ configuration: typeof CONFIGURATION; results: z.ZodArray<Row> }>> {
  return z.array(z.object({ configuration: CONFIGURATION, results: z.array(row) }));
}
export type RunGroup<Row> = z.infer<ReturnType<typeof groupsOf<z.ZodType<Row>>>>[number];

export const QUARANTINE = sameAs<Quarantine>()(
  z.object({
    reason: z.string(),
    bug: z.string().optional(),
    since: z.int().describe('In seconds'),
    until: z.int().describe('In seconds'),
  }),
);
