import { z } from 'zod';
import { defineRoute } from './declaring/route';
import { BUILD_PROFILE } from './shared/build-profile';
import { BY_SUITE, RUNS_BY_COMMIT } from './shared/parameters';
import { API_KEY, MEASUREMENT, UPLOAD_HEADER } from './shared/sent-shapes';
import { ANY_OBJECT, OK, PROCESSING, RUN, TEXTS } from './shared/shapes';

const TEST_RESULTS = z.looseObject({
  results: z.record(z.string(), ANY_OBJECT).describe('A tree of folders, whose leaves are the tests'),
  measurements: z.array(MEASUREMENT.partial({ unit: true, better: true })).nullish(),
  build_profile: BUILD_PROFILE.optional(),
  details: ANY_OBJECT.nullish(),
  run_stats: ANY_OBJECT.nullish(),
});

const LISTED_UPLOAD = RUN.extend({ test_results: TEST_RESULTS });
export type ListedUpload = z.infer<typeof LISTED_UPLOAD>;

const UPLOADS_QUERY = z.object({ ...RUNS_BY_COMMIT, ...BY_SUITE });

export const uploadRun = defineRoute({
  method: 'POST',
  path: '/api/upload',
  access: 'upload',
  keyIn: 'upload',
  summary: 'Upload one run',
  headers: { 'Idempotency-Key': 'Makes an upload without a timestamp safe to repeat' },
  body: z.object({
    ...UPLOAD_HEADER,
    test_results: TEST_RESULTS,
    skipped: TEXTS.optional(),
    test_files: TEXTS.optional(),
    api_key: API_KEY,
  }),
  answer: OK.extend({ processing: PROCESSING }),
});

export const findUploads = defineRoute({
  method: 'GET',
  path: '/api/upload',
  access: 'read',
  summary: 'Uploads, newest first; 100 by default',
  query: UPLOADS_QUERY,
  answer: z.array(LISTED_UPLOAD),
});

export const exportUploads = defineRoute({
  method: 'GET',
  path: '/api/upload/export',
  access: 'read',
  summary: 'Every upload that queries show, one on each line, in the order of arrival',
  answer: { mediaType: 'application/x-ndjson' },
});

export const reprocessUploads = defineRoute({
  method: 'POST',
  path: '/api/upload/process',
  access: 'upload',
  keyIn: 'fields',
  summary: 'Process uploads again',
  query: UPLOADS_QUERY,
  answer: z.array(RUN.extend({ processing: PROCESSING })),
});
