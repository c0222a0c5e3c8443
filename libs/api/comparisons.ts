import { z } from 'zod';
import { type ChangeName, CHANGES } from '@libs/analysis/comparison';
import { CONFIGURATION_FIELDS } from '@libs/domain/configurations/configuration';
import { limit, text } from './declaring/parameter-types';
import { defineRoute } from './declaring/route';
import { BY_BRANCH, BY_CONFIGURATION } from './shared/parameters';
import { CONFIGURATION } from './shared/shapes';

export type SideName = 'base' | 'head';

type SideFilter<Side extends SideName> = {
  [Field in (typeof CONFIGURATION_FIELDS)[number] as `${Side}_${Field}`]: (typeof BY_CONFIGURATION)[Field];
};

/** Such as base_platform and head_style. */
function filterOf<Side extends SideName>(side: Side): SideFilter<Side> {
  const parameters = CONFIGURATION_FIELDS.map((field) => [
    `${side}_${field}`,
    BY_CONFIGURATION[field].describe(`As ${field}, for the ${side} alone`),
  ]);
  return Object.fromEntries(parameters) as SideFilter<Side>;
}

function forEachChange<Schema>(schema: Schema): Record<ChangeName, Schema> {
  return Object.fromEntries(CHANGES.map((change) => [change, schema])) as Record<ChangeName, Schema>;
}

const TESTED_COMMIT = z.object({ configuration: CONFIGURATION, uuid: z.int() });

const CHANGED_RESULT = z.object({
  test: z.string(),
  base: z.string().optional().describe('Absent if the base did not run it'),
  head: z.string().optional().describe('Absent if the head did not run it'),
  base_time: z.number().optional(),
  head_time: z.number().optional(),
});
export type ChangedResult = z.infer<typeof CHANGED_RESULT>;

const COMPARISON = z.object({
  project: z.string(),
  base: TESTED_COMMIT,
  head: TESTED_COMMIT,
  counts: z.object(forEachChange(z.int())).describe('The full lengths of the lists, which stop at the limit'),
  ...forEachChange(z.array(CHANGED_RESULT)),
});
export type Comparison = z.infer<typeof COMPARISON>;

export const compare = defineRoute({
  method: 'GET',
  path: '/api/compare/:suite',
  access: 'read',
  summary: 'What changed between two commits, branches or configurations',
  query: z.object({
    base_ref: text(
      "The latest runs at or before this commit. Default: the newest, or if nothing else differs, those before the head's",
    ),
    head_ref: text('The latest runs at or before this commit. Default: the newest'),
    base_branch: text("Default: that of base_ref's commit, else branch"),
    head_branch: text("Default: that of head_ref's commit, else branch"),
    limit: limit('The most tests in each list; 1000 by default'),
    ...filterOf('base'),
    ...filterOf('head'),
    ...BY_CONFIGURATION,
    ...BY_BRANCH,
  }),
  answer: z.array(COMPARISON),
});
