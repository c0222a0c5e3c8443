import type { Run } from '@libs/domain/uploads/run';
import type { Journal } from '@libs/event-log/journal';
import type { TableReader } from '@libs/read-store/read-store';
import { uploadJsonOf } from '@libs/reports/report-bundle';
import type { RunKey } from '../shared/runs/run-key';
import { runUploads, type UploadAddress } from './runs.tables';

export interface LoadedUpload {
  run: Run;
  /** Bodies can be huge, so one is unpacked only when asked for. */
  body: () => Promise<Buffer>;
  testResultsJson: () => Promise<Buffer>;
  /** For an export. */
  skipped?: string[];
}

export async function loadUpload(journal: Journal, address: UploadAddress): Promise<LoadedUpload> {
  const upload = await journal.readUpload(address.stream, address.uploadId);
  const { configuration, suite, timestamp } = upload.data;
  const commits = upload.data.commits.map((commit, at) => ({ ...commit, order: address.orders[at]! }));
  const body = async (): Promise<Buffer> => uploadJsonOf(await upload.loadAttachment(), upload.data.body);
  return {
    run: { configuration, suite, commits, timestamp },
    body,
    testResultsJson: async () => (await body()).subarray(address.resultsStart, address.resultsEnd),
  };
}

/** Every upload that queries can show, once, in the order of the log. */
export async function shownUploads(tables: TableReader): Promise<(RunKey & UploadAddress)[]> {
  const byPosition = new Map<string, RunKey & UploadAddress>();
  for await (const page of tables.scan(runUploads, {})) for (const row of page) byPosition.set(row.position, row);
  return [...byPosition.keys()].sort().map((position) => byPosition.get(position)!);
}
