import { DIRECTIONS } from '@libs/domain/measurements/measurement';
import { compress } from '@libs/domain/uploads/body-codec';
import { checkTestResults } from '@libs/domain/uploads/read-upload';
import { readReportFields, type ReportHeader } from '@libs/domain/uploads/report-fields';
import { scanUpload } from '@libs/domain/uploads/scan-upload';
import { withoutKey } from '@libs/reports/json/read-json-report';
import { readReports, type ReportSummary } from '@libs/reports/read-reports';
import { REPEATS, type ReportFile } from '@libs/reports/report';
import { packBundle, toUploadJson } from '@libs/reports/report-bundle';
import { digestOf, digestOfBytes } from '@libs/support/digest';
import { invalid } from '@libs/support/json/values';
import { type PreparedUpload, toPassOn } from './prepare-upload';

export interface PreparedReports extends PreparedUpload, Pick<ReportHeader, 'reported' | 'push' | 'defaultBranch'> {
  summary: ReportSummary;
}

/** More than for an upload, since reading reports a second time costs far more. */
const MOST_OBJECTS_TO_PASS = 20_000;

function readChoice<Word extends string>(
  fields: Record<string, string>,
  key: string,
  words: readonly Word[],
): Word | undefined {
  const choice = words.find((word) => word === fields[key]);
  if (fields[key] && !choice) throw invalid(key, words.join(' or '), fields[key]);
  return choice;
}

/** As `prepareUpload`, for report files and the fields that go with them. */
export function prepareReports(
  files: ReportFile[],
  fields: Record<string, string>,
  keepResults: boolean,
): PreparedReports {
  const repeats = readChoice(fields, 'repeats', REPEATS);
  const better = readChoice(fields, 'better', DIRECTIONS);
  const run = readReports(files, repeats, better);
  const { reported, push, defaultBranch, details, ...header } = readReportFields(fields, run.header);
  const checked = checkTestResults(scanUpload(toUploadJson(run, details), { keepResults }));
  const kept = files.map(({ name, bytes }, index) => ({ name, bytes: withoutKey(bytes, run.formats[index]!) }));
  const bundle = packBundle(kept, details, repeats, better);
  const digest = digestOfBytes(bundle);
  // A re-run can write the very same bytes.
  const resultsDigest = fields.written ? digestOf(digest, fields.written) : digest;
  return {
    header,
    reported,
    push,
    defaultBranch,
    summary: run.summary,
    body: { codec: 'br', format: 'reports', size: bundle.length, digest, resultsDigest },
    compressed: compress(bundle),
    testResults: toPassOn(checked, MOST_OBJECTS_TO_PASS),
  };
}
