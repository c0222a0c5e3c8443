import { z } from 'zod';
import { defineRoute } from './declaring/route';
import { ANY_OBJECT } from './shared/shapes';

const PERF_REPORT = z.looseObject({
  builderName: z.string(),
  buildTag: z.string().optional().describe('Or buildNumber'),
  buildTime: z.string().describe('Such as 2013-02-08T15:19:37, in UTC'),
  builderPassword: z.string().optional().describe('An upload key. So is workerPassword, with workerName'),
  platform: z.string(),
  revisions: z.record(z.string(), z.looseObject({ revision: z.string(), timestamp: z.string().optional() })),
  tests: ANY_OBJECT,
});

const PERF_RECEIPT = z.object({
  status: z.string().describe('"OK", or the word that perf.webkit.org has for the fault'),
  description: z.string().optional(),
  processedRuns: z.int().describe('How many of the reports are stored: those before the fault'),
  failureStored: z.literal(false),
});
export type PerfReceipt = z.infer<typeof PERF_RECEIPT>;

export const uploadPerfReports = defineRoute({
  method: 'POST',
  path: '/api/report',
  access: 'upload',
  keyIn: 'perf-reports',
  summary: 'Upload reports as perf.webkit.org takes them, to the suite "performance". A report\'s fault is also a 200',
  body: z.array(PERF_REPORT),
  answer: PERF_RECEIPT,
});
