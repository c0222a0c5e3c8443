import type { PartialCommit, SentCommit } from '@libs/domain/commits/commit';
import { readCommit } from '@libs/domain/commits/read-commit';
import { PerfError, withStatus } from '@libs/reports/benchmarks/perf-error';
import { withoutPasswords } from '@libs/reports/benchmarks/perf-passwords';
import { type PerfRevision, readPerfReport } from '@libs/reports/benchmarks/perf-report';
import type { JsonObject } from '@libs/support/json/values';
import { prepareReports } from './prepare-reports';
import type { PreparedUpload } from './prepare-upload';

const SUITE = 'performance';

/** One report of perf.webkit.org's, as a run. It throws a `PerfError` for what is wrong with it. */
export function preparePerfReport(given: unknown): PreparedUpload {
  const { platform, buildTime, revisions } = readPerfReport(given);
  // A revision with no time is that of the OS, unless there is no other.
  const dated = revisions.filter(({ timestamp }) => timestamp !== undefined);
  const tested = dated.length > 0 ? dated : revisions;
  if (tested.length === 0) throw new PerfError('FailedToRecordCommit', 'revisions must name at least one commit');
  const commits = withStatus('FailedToRecordCommit', () => tested.map(commitOf));
  const sdk = revisions.flatMap((one) => (tested.includes(one) ? [] : one.revision)).join(' ');

  const file = { name: 'report.json', bytes: Buffer.from(JSON.stringify([withoutPasswords(given as JsonObject)])) };
  const { repository, revision } = tested[0]!;
  const fields = { suite: SUITE, platform, sdk, timestamp: String(buildTime), repository, commit: revision };
  const { header, body, compressed } = withStatus('InvalidTests', () => prepareReports([file], fields, false));
  return { header: { ...header, commits }, body, compressed };
}

/** In lower case, since WebKit's test bots call the same repositories `webkit` and `safari`. */
function commitOf({ repository, revision, timestamp }: PerfRevision): SentCommit | PartialCommit {
  const [repository_id, field] = [repository.toLowerCase(), `revisions.${repository}`];
  // An identifier alone makes no commit, so it is looked up.
  const isNamedOnly = timestamp === undefined || revision.includes('@');
  return readCommit(
    isNamedOnly ? { repository_id, ref: revision } : { repository_id, id: revision, branch: 'main', timestamp },
    field,
  );
}
