import { Readable } from 'node:stream';
import { type PreparedReports, prepareReports } from '@libs/commands/receive-upload/prepare-reports';
import type { ReportFile } from '@libs/reports/report';
import { unpackReports } from '@libs/reports/unpack-reports';
import { InvalidInput } from '@libs/support/errors';
import { isMultipart, readMultipart } from './multipart';
import type { ParseTask } from './parse-task';

/** The body is one report, or a form of several. Fields may come in the query and in the form. */
export async function readReportRequest(
  body: Buffer,
  { contentType, query, keepResults, limits }: ParseTask,
  onKey: (apiKey: unknown) => void,
): Promise<PreparedReports> {
  const files: ReportFile[] = isMultipart(contentType) ? [] : [{ name: 'the body', bytes: body }];
  const keep = async (content: Readable, { filename }: { filename: string }): Promise<void> => {
    const file = { name: filename || `file ${files.length + 1}`, bytes: Buffer.alloc(0) };
    files.push(file);
    const pieces = (await content.toArray()) as Buffer[];
    file.bytes = (pieces.length === 1 ? pieces[0]! : Buffer.concat(pieces)) as Buffer<ArrayBuffer>;
  };
  const { api_key, ...form } = files.length > 0 ? {} : await readMultipart(Readable.from([body]), contentType!, keep);
  onKey(api_key);
  if (files.length === 0) throw new InvalidInput('The form has no file. With curl, add -F file=@report.xml');
  const inQuery = Object.entries(query).map(([key, values]): [string, string] => [key, [values].flat().at(-1)!]);
  return prepareReports(
    await unpackReports(files, limits.unpackedBytes),
    { ...Object.fromEntries(inQuery), ...form },
    keepResults,
  );
}
