import { z } from 'zod';
import { LIMITS } from '@libs/domain/limits';
import { DEFAULT_QUARANTINE_DAYS } from '@libs/domain/quarantine';
import { END_OF_YEAR_9999 } from '@libs/support/json/values';
import { COUNT, NAME, STRING, unlessBlank } from './declaring/body-fields';
import { flag, texts } from './declaring/parameter-types';
import { defineRoute } from './declaring/route';
import { BY_BRANCH, BY_SUITE } from './shared/parameters';
import { MARK, QUARANTINE, QUEUED } from './shared/shapes';

const LISTED_QUARANTINE = z.object({
  project: z.string(),
  suite: z.string(),
  test: z.string(),
  ...QUARANTINE.shape,
  expired: MARK.describe('Its end has passed, so the test can fail a gate again'),
  passes: z.int().optional().describe('In a row, on the default branch. Absent if the test no longer runs there'),
  passes_needed: z.int().optional(),
  steady: z.boolean().optional().describe('It has passed for long enough to be released'),
});
export type ListedQuarantine = z.infer<typeof LISTED_QUARANTINE>;

const TEST = {
  suite: NAME,
  test: STRING.refine(
    (name) => name !== '' && Buffer.byteLength(name) <= LIMITS.testNameBytes,
    `a test's full name, of at most ${LIMITS.testNameBytes} bytes`,
  ),
  project: unlessBlank(NAME).describe('Needed if several have that suite'),
};

const isWebAddress = (text: string): boolean => /^https?:\/\/\S+$/i.test(text) && URL.canParse(text);

export const findQuarantines = defineRoute({
  method: 'GET',
  path: '/api/quarantine',
  access: 'check',
  summary: 'The tests that are in quarantine, and whether each has been steady for long enough to be released',
  query: z.object({
    ...BY_SUITE,
    project: BY_BRANCH.project,
    test: texts('A full name. By default, every test'),
    expired: flag('Also those whose end has passed', false),
    steadiness: flag('Also count their passes, which takes longer', true),
  }),
  answer: z.array(LISTED_QUARANTINE),
});

export const quarantineTest = defineRoute({
  method: 'POST',
  path: '/api/quarantine',
  access: 'triage',
  keyIn: 'fields',
  summary: "Let a test's failures fail no gate for a time. It replaces any quarantine that the test is in",
  body: z.object({
    ...TEST,
    reason: NAME.refine((text) => text.trim() !== '', 'a non-empty string'),
    bug: unlessBlank(NAME.refine(isWebAddress, 'an address that starts with http:// or https://')),
    days: unlessBlank(z.coerce.number('a number of days above 0, and at most 3650').min(0.00001).max(3650)).describe(
      `Default: ${DEFAULT_QUARANTINE_DAYS}`,
    ),
    until: unlessBlank(COUNT.refine((time) => time <= END_OF_YEAR_9999, 'a time in seconds')).describe(
      'In place of days: its end, in seconds',
    ),
  }),
  answer: QUEUED.extend({
    project: z.string(),
    until: z.int(),
    unknown_test: MARK.describe('No run has had a test of that name'),
  }),
});

export const releaseTest = defineRoute({
  method: 'POST',
  path: '/api/quarantine/release',
  access: 'triage',
  keyIn: 'fields',
  summary: "End a test's quarantine",
  body: z.object(TEST),
  answer: QUEUED,
});
