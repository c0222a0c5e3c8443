import { z } from 'zod';
import { JOB_STATES } from '@libs/analysis/runs/job-state';
import { flag, limit } from './declaring/parameter-types';
import { defineRoute } from './declaring/route';
import { BY_BRANCH } from './shared/parameters';
import { BUILD, COMMIT, CONFIGURATION } from './shared/shapes';
import { JUDGED_FAILURES } from './verdicts';

const STATE = z.enum(JOB_STATES);

const JOB = z.object({
  suite: z.string(),
  configuration: CONFIGURATION,
  state: STATE.describe('"incomplete" if it, or a shard of it, has not reported on the newest push'),
  builds: z.array(BUILD).describe('One for each push that it has tested, oldest first'),
  ...JUDGED_FAILURES,
});
export type PullJob = z.infer<typeof JOB>;

const PLACE = { project: z.string(), branch: z.string(), state: STATE.describe('The worst of its jobs') };

const PULL = z.object({
  ...PLACE,
  pushes: z.array(z.int()).describe('The uuids of the commits that were tested, oldest first'),
  jobs: z.array(JOB).describe('One for each suite and configuration, with its failures on the newest push'),
  absent_jobs: z.int().describe('How many recent jobs of the default branch have no run here'),
});
export type Pull = z.infer<typeof PULL>;

const LISTED_PULL = z.object({
  ...PLACE,
  start_time: z.int().describe('That of its latest run'),
  commit: COMMIT.optional().describe('That of its newest push'),
  jobs: z.array(STATE),
  new_failures: z.int().describe('How many tests newly fail, and are not in quarantine'),
});
export type ListedPull = z.infer<typeof LISTED_PULL>;

export const findPull = defineRoute({
  method: 'GET',
  path: '/api/pull',
  access: 'read',
  summary: "A pull request's or another branch's pushes and jobs, and the verdicts on its newest push, by project",
  query: z.object({ ...BY_BRANCH, limit: limit('The most pushes; 20 by default') }),
  answer: z.array(PULL),
});

export const findPulls = defineRoute({
  method: 'GET',
  path: '/api/pulls',
  access: 'read',
  summary: 'The pull requests that have runs, with their state, the most recently tested first',
  query: z.object({
    project: BY_BRANCH.project,
    branches: flag('Also the other branches, but for default ones and tags', false),
    limit: limit('The most to return; 20 by default, and at most 200'),
  }),
  answer: z.array(LISTED_PULL),
});
