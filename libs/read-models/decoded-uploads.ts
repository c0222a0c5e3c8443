import type { UploadReceived } from '@libs/domain/events';
import { readTestResults, type TestResults } from '@libs/domain/uploads/read-upload';
import { scanUpload } from '@libs/domain/uploads/scan-upload';
import type { Stored } from '@libs/event-log/journal';
import { uploadJsonOf } from '@libs/reports/report-bundle';
import { asBuffer } from '@libs/support/bytes';

const MOST_OFFERS = 32;
/** An offer that is not taken by then was for an upload that added nothing. */
const OFFER_MS = 5000;
const MOST_BYTES_AHEAD = 32_000_000;

/** Gets the results out of an upload's body, sparing the projector's thread what work it can. */
export class DecodedUploads {
  private readonly offered = new Map<string, TestResults>();
  private readonly unpacking = new WeakMap<Stored<UploadReceived>, Promise<Buffer>>();

  /** Results that this process read while it validated a body. They are what reading the stored body would give. */
  offer(bodyDigest: string, { results, ...rest }: TestResults): void {
    if (this.offered.size >= MOST_OFFERS) return;
    this.offered.set(bodyDigest, { ...rest, results: { ...results, nameBytes: asBuffer(results.nameBytes) } });
    setTimeout(() => this.offered.delete(bodyDigest), OFFER_MS).unref();
  }

  /** Starts unpacking an upload that is coming up, on another core. */
  prepare(upload: Stored<UploadReceived>): void {
    const { digest, size } = upload.data.body;
    if (this.offered.has(digest) || this.unpacking.has(upload) || size > MOST_BYTES_AHEAD) return;
    const body = jsonOf(upload);
    // A failure counts when the upload's turn comes.
    body.catch(() => undefined);
    this.unpacking.set(upload, body);
  }

  async read(upload: Stored<UploadReceived>): Promise<TestResults> {
    const { digest } = upload.data.body;
    const [offered, body] = [this.offered.get(digest), this.unpacking.get(upload)];
    this.offered.delete(digest);
    this.unpacking.delete(upload);
    return offered ?? readTestResults(scanUpload(await (body ?? jsonOf(upload))), { isStored: true });
  }
}

async function jsonOf(upload: Stored<UploadReceived>): Promise<Buffer> {
  return uploadJsonOf(await upload.loadAttachment(), upload.data.body);
}
