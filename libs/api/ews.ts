// WebKit's early warning system tests changes before they land.
import { z } from 'zod';
import { flag, limit, text, texts } from './declaring/parameter-types';
import { defineRoute } from './declaring/route';
import { BY_BRANCH, BY_CONFIGURATION, BY_TIME } from './shared/parameters';
import { API_KEY, UPLOAD_HEADER } from './shared/sent-shapes';
import { ANY_OBJECT, CONFIGURATION, OK, RUN_PLACE, TEXTS } from './shared/shapes';

const EWS_SCOPE = {
  suite: text('Required'),
  flaky: flag('Flaky rows in place of failures', false),
  limit: limit('The most to return; 100 by default'),
};

const EWS_HISTORY = z.object({
  test: z.string(),
  configuration: CONFIGURATION,
  results: z.array(
    z.object({ ...RUN_PLACE, result: ANY_OBJECT, details: ANY_OBJECT.optional(), flaky_type: z.string().optional() }),
  ),
});
export type EwsHistory = z.infer<typeof EWS_HISTORY>;

export const uploadEwsResults = defineRoute({
  method: 'POST',
  path: '/api/upload/ews',
  access: 'upload',
  keyIn: 'fields',
  summary: 'Upload the failures or flakes of a change that has not landed',
  body: z.object({
    ...UPLOAD_HEADER,
    test_results: z.object({ results: z.record(z.string(), ANY_OBJECT) }),
    flaky_type: z.string().nullish(),
    details: ANY_OBJECT.optional(),
    api_key: API_KEY,
  }),
  answer: OK.extend({ tests: TEXTS }),
});

export const findEwsResults = defineRoute({
  method: 'GET',
  path: '/api/results-ews',
  access: 'read',
  summary: 'The EWS rows of some tests, oldest first; the latest 100 of each test and configuration by default',
  query: z.object({
    tests: texts('Required: from 1 to 100 full names'),
    ...EWS_SCOPE,
    ...BY_CONFIGURATION,
    ...BY_TIME,
    ...BY_BRANCH,
  }),
  answer: z.array(EWS_HISTORY),
});

export const listEwsTests = defineRoute({
  method: 'GET',
  path: '/api/results-ews/tests',
  access: 'read',
  summary: 'The tests that have EWS rows, sorted',
  query: z.object({ prefixes: texts('The start of a test name'), ...EWS_SCOPE }),
  answer: TEXTS,
});
