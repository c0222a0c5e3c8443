import { move, transferableSymbol, valueSymbol } from 'piscina';
import { prepareUpload } from '@libs/commands/receive-upload/prepare-upload';
import { LIMITS } from '@libs/domain/limits';
import { memoryOf } from '@libs/domain/results/result-set';
import { decodeContent } from './content-encoding';

export interface IntakeTask {
  chunks: Uint8Array[];
  contentEncoding?: string;
  keepResults: boolean;
}

/** The pool's caller gets a Preparation. */
export default function intake({ chunks, contentEncoding, keepResults }: IntakeTask): unknown {
  const readBody = (): Buffer => decodeContent(Buffer.concat(chunks.splice(0)), contentEncoding, LIMITS.uploadBytes);
  const preparation = prepareUpload(readBody, keepResults);
  if (!('upload' in preparation)) return preparation;
  const { upload } = preparation;
  // A copy, since the compressor's own memory is larger, and may be shared.
  upload.compressed = new Uint8Array(upload.compressed);
  const memory = [upload.compressed.buffer, ...(upload.testResults ? memoryOf(upload.testResults.results) : [])];
  return move({ [transferableSymbol]: memory, [valueSymbol]: preparation });
}
