import { createHash, randomUUID } from 'node:crypto';
import { createReadStream, createWriteStream } from 'node:fs';
import { mkdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import type { Limits } from '@libs/domain/limits';
import { InvalidInput, NotFound, TooLarge } from '@libs/support/errors';
import type { ArchiveStore } from './archive-store';
import { archiveStoreError, removeFilesBefore } from './disk-archive-store';
import type { ArchiveSettings } from './open-archive-store';
import { ZipFile } from './zip-file';

/** An upload that waits in a file of its own. */
export interface SpooledArchive {
  digest: string;
  size: number;
  check(): Promise<void>;
  keep(): Promise<void>;
  discard(): Promise<void>;
}

/** A page of results loads many files of one archive, so the latest directories stay open. */
const OPEN = { archives: 16, entries: 200_000 };
const DAY_SECONDS = 86_400;

/** Takes archives in, opens them, and lets them expire. None is ever whole in memory. */
export class ArchiveLibrary {
  private readonly incoming: string;
  private readonly opened = new Map<string, { zip: Promise<ZipFile>; entries: number }>();

  constructor(
    private readonly store: ArchiveStore,
    private readonly settings: ArchiveSettings,
    private readonly limits: Limits,
  ) {
    this.incoming = join(settings.folder, 'incoming');
  }

  /** Archives that arrived before this are gone, or about to go. */
  keptSince(now: number): number {
    return now - this.settings.keepSeconds;
  }

  async spool(content: Readable, mostBytes: number = this.limits.archiveBytes): Promise<SpooledArchive> {
    const file = join(this.incoming, `${randomUUID()}.zip`);
    const hash = createHash('sha256');
    const discard = (): Promise<void> => rm(file, { force: true }).catch(() => undefined);
    let size = 0;
    async function* measured(): AsyncIterable<Buffer> {
      // Left whole on failure, so that the form's reader can tell our fault from the sender's.
      for await (const chunk of content.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
        if ((size += chunk.length) > mostBytes)
          throw new TooLarge(`The archive is larger than the limit of ${mostBytes} bytes (archiveBytes)`);
        hash.update(chunk);
        yield chunk;
      }
    }
    try {
      await mkdir(this.incoming, { recursive: true });
      await pipeline(measured, createWriteStream(file, { flush: true }));
    } catch (error) {
      await discard();
      throw error instanceof InvalidInput ? error : archiveStoreError(error);
    }
    const digest = hash.digest('hex');
    const read = (start: number, end: number): Promise<Readable> =>
      Promise.resolve(createReadStream(file, { start, end: end - 1 }));
    return {
      digest,
      size,
      discard,
      check: async () => void (await ZipFile.open(read, size, this.limits)),
      keep: () => this.store.put(digest, file),
    };
  }

  async download(digest: string): Promise<{ content: Readable; size: number }> {
    const size = await this.sizeOf(digest);
    return { content: await this.store.read(digest, 0, size), size };
  }

  /** For a backup. Nothing, if it is no longer stored. */
  async *contentOf(digest: string): AsyncIterable<Uint8Array> {
    const size = await this.store.sizeOf(digest);
    if (size) yield* await this.store.read(digest, 0, size);
  }

  /** From a backup, so it has passed the checks before. */
  async putBack(content: AsyncIterable<Uint8Array>): Promise<void> {
    const archive = await this.spool(Readable.from(content, { objectMode: false }), Infinity);
    await archive.keep().finally(() => archive.discard());
  }

  async open(digest: string): Promise<ZipFile> {
    const size = await this.sizeOf(digest);
    const slot = this.opened.get(digest) ?? {
      zip: ZipFile.open((start, end) => this.store.read(digest, start, end), size),
      entries: 0,
    };
    this.opened.delete(digest);
    this.opened.set(digest, slot);
    try {
      slot.entries = (await slot.zip).files.size;
    } catch (error) {
      this.opened.delete(digest);
      throw error;
    }
    let entries = [...this.opened.values()].reduce((sum, other) => sum + other.entries, 0);
    for (const [oldest, other] of this.opened) {
      if (oldest === digest || (this.opened.size <= OPEN.archives && entries <= OPEN.entries)) break;
      this.opened.delete(oldest);
      entries -= other.entries;
    }
    return slot.zip;
  }

  /** Also clears away the uploads that a crash left waiting. */
  async removeExpired(now: number): Promise<void> {
    await removeFilesBefore(this.incoming, now - DAY_SECONDS);
    await this.store.removeBefore(this.keptSince(now));
  }

  private async sizeOf(digest: string): Promise<number> {
    const size = await this.store.sizeOf(digest);
    if (size === undefined) throw new NotFound('The archive is no longer stored');
    return size;
  }
}
