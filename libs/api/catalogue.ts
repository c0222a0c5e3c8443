import { z } from 'zod';
import type { SubSuite } from '@libs/domain/results/sub-suites';
import { limit, texts } from './declaring/parameter-types';
import { defineRoute } from './declaring/route';
import { sameAs } from './declaring/same-as';
import { BY_BRANCH, BY_CONFIGURATION, BY_SUITE } from './shared/parameters';
import { CONFIGURATION, MARK, TEXTS } from './shared/shapes';

const SUITE_LISTING = z.array(z.tuple([CONFIGURATION, TEXTS]));
export type SuiteListing = z.infer<typeof SUITE_LISTING>;

const SUB_SUITE = z
  .object({
    name: z.string(),
    get children(): z.ZodOptional<z.ZodArray<z.ZodType<SubSuite>>> {
      return z.array(SUB_SUITE).optional();
    },
    same_tests_as_parent: MARK.describe('Its parent has no test outside it'),
  })
  .meta({ id: 'SubSuite' });

const SUB_SUITE_LISTING = z.object({
  suite: z.string(),
  sub_suites: z.array(sameAs<SubSuite>()(SUB_SUITE)),
  has_runs: z.boolean(),
  max_selected: z.int().describe("How many of them upstream's pages let one pick at once"),
});
export type SubSuiteListing = z.infer<typeof SUB_SUITE_LISTING>;

export const listSuites = defineRoute({
  method: 'GET',
  path: '/api/suites',
  access: 'read',
  summary: 'Pairs of a configuration and its suites',
  query: z.object({ ...BY_CONFIGURATION, ...BY_SUITE, ...BY_BRANCH }),
  answer: SUITE_LISTING,
});

export const listSubSuites = defineRoute({
  method: 'GET',
  path: '/api/:suite/sub-suites',
  access: 'read',
  summary: "The folders of a suite's tests, as a tree",
  answer: SUB_SUITE_LISTING,
});

export const listTests = defineRoute({
  method: 'GET',
  path: '/api/:suite/tests',
  access: 'read',
  summary: "A suite's test names, sorted; 1000 by default",
  query: z.object({ test: texts('The start of a test name'), limit: limit('The most names to return') }),
  answer: TEXTS,
});
