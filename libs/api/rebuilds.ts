import { z } from 'zod';
import { readRules } from '@libs/domain/classification/read-rules';
import type { Rules } from '@libs/domain/classification/rules';
import type { SuiteDifference } from '@libs/domain/classification/rules-comparison';
import { REQUEST_ID, SWITCH } from './declaring/body-fields';
import { defineRoute } from './declaring/route';
import { sameAs } from './declaring/same-as';
import { RULES } from './shared/shapes';

const CHANGED_TESTS = z.object({
  count: z.int(),
  tests: z
    .array(z.object({ test: z.string(), runs: z.int(), unexpected_runs: z.int() }))
    .describe('The most affected first. It may stop short of count'),
});

const SUITE_DIFFERENCE = sameAs<SuiteDifference>()(
  z.object({
    suite: z.string(),
    runs: z.int(),
    runs_changed: z.int(),
    start_failing: CHANGED_TESTS,
    stop_failing: CHANGED_TESTS,
  }),
);

export const REBUILD = z
  .object({
    id: z.string(),
    kind: z.enum(['rebuild', 'rollback', 'dry-run', 'automatic']),
    state: z
      .enum(['waiting', 'running', 'done', 'cancelled', 'failed'])
      .describe('"waiting" until a projector has taken it up'),
    rules_id: z.string(),
    requested_at: z.int(),
    progress: z.number().optional().describe('From 0 to 1'),
    seconds_left: z.int().optional(),
    error: z.string().optional(),
    difference: z.array(SUITE_DIFFERENCE).optional().describe('Of the latest dry run'),
  })
  .meta({ id: 'Rebuild' });
export type RebuildStatus = z.infer<typeof REBUILD>;

/** The domain's reader checks them, as it does a rules file. */
const SENT_RULES = z
  .custom<Partial<Rules>>()
  .meta({ type: 'object', properties: z.toJSONSchema(RULES, { target: 'openapi-3.0' }).properties })
  .describe("The entries of each key are laid over the default's")
  .transform(readRules);

export const startRebuild = defineRoute({
  method: 'POST',
  path: '/api/admin/rebuilds',
  access: 'admin',
  keyIn: 'fields',
  summary: 'Start a rebuild, a dry run or a rollback; 409 if one is under way',
  body: z.object({ id: REQUEST_ID.optional(), rules: SENT_RULES.optional(), dry_run: SWITCH, rollback: SWITCH }),
  isBodyOptional: true,
  answer: REBUILD,
});

export const listRebuilds = defineRoute({
  method: 'GET',
  path: '/api/admin/rebuilds',
  access: 'admin',
  keyIn: 'fields',
  summary: 'The rebuild under way, and the latest that have ended',
  answer: z.array(REBUILD),
});

export const getRebuild = defineRoute({
  method: 'GET',
  path: '/api/admin/rebuilds/:id',
  access: 'admin',
  keyIn: 'fields',
  summary: "One rebuild's progress or outcome",
  answer: REBUILD,
});

export const cancelRebuild = defineRoute({
  method: 'POST',
  path: '/api/admin/rebuilds/:id/cancel',
  access: 'admin',
  keyIn: 'fields',
  summary: 'Cancel a rebuild',
  answer: REBUILD,
});
