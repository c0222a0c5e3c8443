import { z } from 'zod';
import type { ReportFields } from '@libs/domain/uploads/report-fields';
import { text } from './declaring/parameter-types';
import { defineRoute } from './declaring/route';
import { sameAs } from './declaring/same-as';
import { OK, PROCESSING, RUN, TEXTS } from './shared/shapes';

/** Each may be a field of the form instead. */
const REPORT_QUERY = sameAs<ReportFields>()(
  z.object({
    suite: text('Required'),
    repository: text('Required'),
    commit: text('Required: a hash, or a revision such as r1234'),
    commit_time: text("The commit's time, in seconds. Without it, the commit is looked up"),
    branch: text('Required with commit_time'),
    commit_order: text('How many commits of the branch came before it in the same second'),
    author: text("The commit's author"),
    email: text("The author's address"),
    message: text("The commit's message"),
    parents: text("The hashes of the commit's parents, separated by spaces"),
    before: text("The hash of the branch's tip before the push"),
    ancestors: text('The commits before it, nearest first: a JSON list of {hash, timestamp, parents, author, message}'),
    default_branch: text("The repository's default branch"),
    default_branch_from: text('Who says so: ci, which is the default, or checkout'),
    platform: text('Such as linux. Default: unknown'),
    version: text('The OS version, such as 24.4. Default: 0'),
    architecture: text('Such as arm64. Default: unknown'),
    is_simulator: text('true or false'),
    version_name: text('Such as ubuntu'),
    model: text('Such as iPhone 12'),
    style: text('Such as debug or release'),
    flavor: text('Such as py312'),
    sdk: text('Separates runs, but not their histories'),
    timestamp: text('When the run started, in seconds. Default: now'),
    link: text('The address of the CI build'),
    attempt: text('The same for the jobs that were started together'),
    job: text('Tells the jobs of an attempt apart, so that none counts as a re-run of another'),
    written: text('When the files were written. Equal files are two runs if this differs'),
    repeats: text('What entries with one name are: retries or tests. By default that goes by their tool'),
    better: text('lower or higher: for the measurements whose file gives no direction'),
    unread: text('The names of reports that could not be read. The run then never counts as passing'),
  }),
);

const REPORT_RECEIPT = OK.extend({
  distinct: z.int().describe('Each of these tests is in exactly one of the next five counts'),
  passed: z.int(),
  failed: z.int(),
  errored: z.int(),
  skipped: z.int(),
  flaky: z.int(),
  unlisted_passes: z.int().describe('Passes that a report gave only as a total. They are in no other count'),
  series: z.int().optional().describe('The number of measurements, if there are any'),
  warnings: TEXTS,
  processing: PROCESSING,
  run: RUN,
  path: z.string().describe('Where the run can be seen, on this server'),
});
export type ReportReceipt = z.infer<typeof REPORT_RECEIPT>;

export const uploadReports = defineRoute({
  method: 'POST',
  path: '/api/upload/report',
  access: 'upload',
  keyIn: 'reports',
  summary: "Upload one run as a test runner's reports",
  query: REPORT_QUERY,
  body: z.file().describe('One report, or a multipart form of several'),
  bodyType: 'application/octet-stream',
  answer: REPORT_RECEIPT,
});
