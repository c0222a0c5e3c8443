import { digestOfBytes } from '@libs/domain/digest';
import { LIMITS } from '@libs/domain/limits';
import { compress } from '@libs/domain/uploads/body-codec';
import { checkTestResults } from '@libs/domain/uploads/read-upload';
import { readReportFields, type ReportHeader } from '@libs/domain/uploads/report-fields';
import { scanUpload } from '@libs/domain/uploads/scan-upload';
import { gunzipReport } from '@libs/reports/gunzip-report';
import { withoutKey } from '@libs/reports/json/read-json-report';
import { readReports, type ReportSummary } from '@libs/reports/read-reports';
import type { ReportFile } from '@libs/reports/report';
import { packBundle, toUploadJson } from '@libs/reports/report-bundle';
import { type PreparedUpload, toPassOn } from './prepare-upload';

export interface PreparedReports extends PreparedUpload {
  reported?: ReportHeader['reported'];
  summary: ReportSummary;
}

/** More than for an upload, since reading reports a second time costs far more. */
const MOST_OBJECTS_TO_PASS = 20_000;

/** As `prepareUpload`, for report files and the fields that go with them. */
export function prepareReports(
  sent: ReportFile[],
  fields: Record<string, string>,
  keepResults: boolean,
): PreparedReports {
  let room: number = LIMITS.uploadBytes;
  const files = sent.map((file) => {
    const unpacked = gunzipReport(file, room);
    room -= unpacked.bytes.length;
    return unpacked;
  });
  const run = readReports(files);
  const { reported, details, ...header } = readReportFields(fields, run.header);
  const checked = checkTestResults(scanUpload(toUploadJson(run, details), { keepResults }));
  const kept = files.map(({ name, bytes }, index) => ({ name, bytes: withoutKey(bytes, run.formats[index]!) }));
  const bundle = packBundle(kept, details);
  const digest = digestOfBytes(bundle);
  return {
    header,
    reported,
    summary: run.summary,
    body: { codec: 'br', format: 'reports', size: bundle.length, digest, resultsDigest: digest },
    compressed: compress(bundle),
    testResults: toPassOn(checked, MOST_OBJECTS_TO_PASS),
  };
}
