import { type Preparation, prepareUpload } from '@libs/commands/receive-upload/prepare-upload';
import { asBuffer } from '@libs/domain/bytes';
import { LIMITS } from '@libs/domain/limits';
import { decodeContent } from './content-encoding';

export interface IntakeTask {
  bytes: Uint8Array;
  contentEncoding?: string;
}

export default function intake({ bytes, contentEncoding }: IntakeTask): Preparation {
  const preparation = prepareUpload(() => decodeContent(asBuffer(bytes), contentEncoding, LIMITS.uploadBytes));
  // Sending a view to another thread copies all of the buffer behind it.
  if ('upload' in preparation) preparation.upload.compressed = new Uint8Array(preparation.upload.compressed);
  return preparation;
}
