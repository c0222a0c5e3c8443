import type { Direction } from '@libs/domain/measurements/measurement';
import { type BodyInfo, decompressBody } from '@libs/domain/uploads/body-codec';
import { refuseNewerFormat } from '@libs/support/errors';
import type { JsonObject } from '@libs/support/json/values';
import { leafOf, outcomeOf } from './outcomes';
import { readReports, type ReportedRun } from './read-reports';
import type { Repeats, ReportFile } from './report';
import { filesOf } from './test-files';

/*
 * What the log keeps of an upload of reports: a line of JSON, and then the files as they were sent, end to end.
 */
const FORMAT = 1;

interface Contents {
  format: number;
  details: JsonObject;
  files: { name: string; size: number }[];
  repeats?: Repeats;
  better?: Direction;
}

export function packBundle(
  files: readonly ReportFile[],
  details: JsonObject,
  repeats?: Repeats,
  better?: Direction,
): Buffer {
  const sizes = files.map(({ name, bytes }) => ({ name, size: bytes.length }));
  const contents: Contents = { format: FORMAT, details, files: sizes, repeats, better };
  return Buffer.concat([Buffer.from(`${JSON.stringify(contents)}\n`), ...files.map(({ bytes }) => bytes)]);
}

function unpackBundle(bundle: Buffer): Omit<Contents, 'format' | 'files'> & { files: ReportFile[] } {
  let end = bundle.indexOf('\n') + 1;
  const { format, details, files, repeats, better } = JSON.parse(bundle.toString('utf8', 0, end)) as Contents;
  refuseNewerFormat('A stored set of reports', format, FORMAT);
  return {
    details,
    repeats,
    better,
    files: files.map(({ name, size }) => ({ name, bytes: bundle.subarray(end, (end += size)) })),
  };
}

/** A stored body as the JSON of an upload. Reports are read anew each time, so that a better reader corrects old runs. */
export async function uploadJsonOf(packed: Uint8Array, info: BodyInfo): Promise<Buffer> {
  const body = await decompressBody(packed, info);
  if (info.format !== 'reports') return body;
  const { files, details, repeats, better } = unpackBundle(body);
  return toUploadJson(readReports(files, repeats, better), details);
}

const TESTS_PER_PIECE = 2000;

/** In `test_results`, skipped tests are only a number, as with upstream's clients. */
export function toUploadJson(run: ReportedRun, details: JsonObject): Buffer {
  const { skipped, unlisted_passes } = run.summary;
  const doubts = run.doubts.length + (details.unread_reports ? 1 : 0);
  const metadata = {
    details: { ...run.details, ...details },
    run_stats: {
      ...run.runStats,
      tests_skipped: skipped + run.unlistedSkips,
      ...(unlisted_passes > 0 && { tests_passed_unlisted: unlisted_passes }),
      ...(doubts > 0 && { report_doubts: doubts }),
    },
    ...(run.measurements.length > 0 && { measurements: run.measurements }),
    build_profile: run.buildProfile,
  };
  const pieces = [Buffer.from(`{"test_results":${JSON.stringify(metadata).slice(0, -1)},"results":{`)];
  const ran = run.tests.filter(({ attempts }) => outcomeOf(attempts) !== 'skipped');
  for (let start = 0; start < ran.length; start += TESTS_PER_PIECE) {
    const members = ran
      .slice(start, start + TESTS_PER_PIECE)
      .map((test) => `${JSON.stringify(test.name)}:${JSON.stringify(leafOf(test))}`);
    pieces.push(Buffer.from((start > 0 ? ',' : '') + members.join(',')));
  }
  const names = run.tests.filter(({ attempts }) => outcomeOf(attempts) === 'skipped').map(({ name }) => name);
  const files = filesOf(ran);
  const rest = JSON.stringify({ skipped: names, ...(files.length > 0 && { test_files: files }) });
  return Buffer.concat([...pieces, Buffer.from(`}},${rest.slice(1)}`)]);
}
