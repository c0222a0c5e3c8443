import type { PreparedReports } from '@libs/commands/receive-upload/prepare-reports';
import type { PreparedUpload } from '@libs/commands/receive-upload/prepare-upload';
import type { Limits } from '@libs/domain/limits';
import { InvalidInput, TooLarge } from '@libs/support/errors';
import type { HeldBody } from './held-body';

/** What a worker thread makes of each kind of large body. */
export interface Prepared {
  upload: PreparedUpload;
  reports: PreparedReports;
}

export interface IntakeTask {
  kind: keyof Prepared;
  body: HeldBody;
  contentEncoding?: string;
  contentType?: string;
  query: Record<string, string | string[]>;
  keepResults: boolean;
  limits: Limits;
}

/**
 * The key comes back even from a bad upload, so that a stranger is told only that the key is wrong.
 * `sender` is absent when the body is too broken to find a key in.
 */
export type Intake<Upload = PreparedUpload> = { sender?: { apiKey: unknown } } & (
  { upload: Upload } | { refusal: { message: string; isTooLarge: boolean } }
);

export function accepted<Upload>(intake: Intake<Upload>): Upload {
  if ('upload' in intake) return intake.upload;
  const { message, isTooLarge } = intake.refusal;
  throw isTooLarge ? new TooLarge(message) : new InvalidInput(message);
}
