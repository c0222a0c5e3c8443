import type { PreparedReports } from '@libs/commands/receive-upload/prepare-reports';
import type { PreparedUpload } from '@libs/commands/receive-upload/prepare-upload';
import type { Limits } from '@libs/domain/limits';
import { InvalidInput, TooLarge } from '@libs/support/errors';
import type { BufferedBody } from './buffered-body';

/** What a worker thread makes of each kind of large body. */
export interface Prepared {
  upload: PreparedUpload;
  reports: PreparedReports;
}

export interface ParseTask {
  kind: keyof Prepared;
  body: BufferedBody;
  contentEncoding?: string;
  contentType?: string;
  query: Record<string, string | string[]>;
  keepResults: boolean;
  limits: Limits;
}

/**
 * The key comes back even from a bad upload, so that a caller without a valid key is told only that.
 * `sender` is absent when the body is too broken to find a key in.
 */
export type ParseOutcome<Upload = PreparedUpload> = { sender?: { apiKey: unknown } } & (
  { upload: Upload } | { refusal: { message: string; isTooLarge: boolean } }
);

export function uploadOrThrow<Upload>(parsed: ParseOutcome<Upload>): Upload {
  if ('upload' in parsed) return parsed.upload;
  const { message, isTooLarge } = parsed.refusal;
  throw isTooLarge ? new TooLarge(message) : new InvalidInput(message);
}
