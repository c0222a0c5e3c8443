import { z } from 'zod';
import type { BuildTotals } from '@libs/analysis/build-times/build-totals';
import { type Cause, CAUSE_KINDS } from '@libs/analysis/build-times/cause';
import { BUILD_KINDS } from '@libs/domain/build-times/build-profile';
import { SUSPECTS } from './analysis';
import { flag } from './declaring/parameter-types';
import { defineRoute } from './declaring/route';
import { sameAs } from './declaring/same-as';
import { BUILD_PROFILE } from './shared/build-profile';
import { RUNS, RUNS_QUERY } from './shared/parameters';
import { CONFIGURATION, RUN_PLACE, TEXTS } from './shared/shapes';
import { QUESTION } from './verdicts';

const PLACE = { project: z.string(), configuration: CONFIGURATION, ...RUN_PLACE };

const TOTALS = sameAs<BuildTotals>()(
  z.object({
    kind: z.enum(BUILD_KINDS),
    traces: z.int().optional(),
    compile_us: z.int().optional(),
    frontend_us: z.int().optional(),
    backend_us: z.int().optional(),
    steps: z.int().optional(),
    wall_ms: z.int().optional(),
    cpu_ms: z.int().optional().describe("The sum of ninja's steps"),
    tasks_ms: z.int().optional().describe("The sum of Xcode's tasks"),
  }),
);

const CAUSE = sameAs<Cause>()(
  z.object({
    kind: z.enum(CAUSE_KINDS),
    name: z.string().describe('The path of a header or a source file, or the name of a step'),
    added: TEXTS.describe('The headers that it now includes'),
    us: z.int().describe('How much longer it takes'),
    net_us: z.int().describe('How much of that is new to the build, and has not only moved'),
    files: z.int().describe('How many compiles pay it'),
    or_added: TEXTS.optional().describe('The first added header may not be new, and may have gained these'),
  }),
);

const LISTED_BUILD = z.object({
  ...PLACE,
  ...TOTALS.shape,
  against: z.object(RUN_PLACE).optional().describe('The build that it was held against: the last clean one before'),
  causes: z.array(CAUSE).optional().describe('Why it is slower than that one, the worst first'),
  suspects: SUSPECTS.optional(),
});
export type ListedBuild = z.infer<typeof LISTED_BUILD>;

const PROFILED_BUILD = z.object({ ...PLACE, profile: BUILD_PROFILE });
export type ProfiledBuild = z.infer<typeof PROFILED_BUILD>;

const BASE_BUILD = z.object({
  configurations: z.array(CONFIGURATION).describe('Those that match and have builds. There must be just one'),
  build: PROFILED_BUILD.extend({ commit: z.string() }).optional(),
  known_causes: z.array(CAUSE).describe('What the incremental builds between that one and the base have shown'),
  notes: TEXTS.describe('Every fallback that was made, in whole sentences'),
  stale: z.string().optional().describe('Why the history may lack runs that have been accepted'),
});
export type BaseBuild = z.infer<typeof BASE_BUILD>;

export const findBuildTimes = defineRoute({
  method: 'GET',
  path: '/api/build-times/:suite',
  access: 'read',
  summary: 'The times of builds, with why each is slower than the one before, newest first; 30 by default',
  query: z.object({ causes: flag('Also work out the causes', true), ...RUNS }),
  answer: z.array(LISTED_BUILD),
});

export const findBuildProfiles = defineRoute({
  method: 'GET',
  path: '/api/build-profiles/:suite',
  access: 'read',
  summary: 'Where the time went in the newest build that matches, for each configuration',
  query: RUNS_QUERY.omit({ limit: true }),
  answer: z.array(PROFILED_BUILD),
});

export const findBaseBuild = defineRoute({
  method: 'POST',
  path: '/api/base-build/:suite',
  access: 'check',
  keyIn: 'fields',
  summary: "The build to hold a change's build against. Nothing is stored",
  body: z.object({
    ...QUESTION.pick({ configuration: true, project: true, ref: true, uuid: true, change: true, branch: true }).shape,
    kind: z.enum(BUILD_KINDS).optional().describe("That of the change's build. Default: clean"),
  }),
  answer: BASE_BUILD,
});
