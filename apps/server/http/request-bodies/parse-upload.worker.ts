import { move, transferableSymbol, valueSymbol } from 'piscina';
import { type PreparedUpload, prepareUpload } from '@libs/commands/receive-upload/prepare-upload';
import { tightenLimits, unpackedLimit } from '@libs/domain/limits';
import { memoryOf } from '@libs/domain/results/result-set';
import { InvalidInput, TooLarge } from '@libs/support/errors';
import { decodeContent } from './content-encoding';
import { bytesOf } from './buffered-body';
import type { ParseOutcome, ParseTask } from './parse-task';

/** Runs on a worker thread. The pool's caller gets a ParseOutcome, whose buffers are moved to it and not copied. */
export default async function parseUpload(task: ParseTask): Promise<unknown> {
  let sender: ParseOutcome['sender'];
  try {
    const upload = await prepare(task, (apiKey) => (sender = { apiKey }));
    // A copy, since the compressor's own memory is larger, and may be shared.
    upload.compressed = new Uint8Array(upload.compressed);
    const memory = [upload.compressed.buffer, ...(upload.testResults ? memoryOf(upload.testResults.results) : [])];
    return move({ [transferableSymbol]: memory, [valueSymbol]: { sender, upload } });
  } catch (error) {
    if (!(error instanceof InvalidInput)) throw error;
    return { sender, refusal: { message: error.message, isTooLarge: error instanceof TooLarge } };
  }
}

async function prepare(task: ParseTask, onKey: (apiKey: unknown) => void): Promise<PreparedUpload> {
  tightenLimits(task.limits);
  const body = await decodeContent(bytesOf(task.body), task.contentEncoding, unpackedLimit(task.limits.unpackedBytes));
  if (task.kind === 'upload') return prepareUpload(body, task.keepResults, onKey);
  // Loaded only now: a server for WebKit's bots never needs the readers.
  const { readReportRequest } = await import('./report-request.js');
  return readReportRequest(body, task, onKey);
}
