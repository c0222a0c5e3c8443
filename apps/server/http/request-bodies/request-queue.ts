import { type FileHandle, mkdir, open, rm } from 'node:fs/promises';
import type { IncomingMessage } from 'node:http';
import { join } from 'node:path';
import type { Limits } from '@libs/domain/limits';
import { codeOf, Unavailable } from '@libs/support/errors';
import { newId } from '@libs/support/ids';
import { KIB, type NamedLimit } from '@libs/support/size-limits';
import type { BufferedBody } from './buffered-body';
import { readBody } from './read-body';

/** A body this small never goes to disk: its connection's own buffers take as much memory. */
const ALWAYS_IN_MEMORY = 64 * KIB;

/**
 * Holds the bodies that are being read or wait for a thread. Once they fill their share of memory, what comes next
 * waits on disk: pausing it instead would let one slow sender hold up all the others.
 */
export class RequestQueue {
  readonly used = { memory: 0, disk: 0 };

  constructor(
    private readonly folder: string,
    private readonly limits: Pick<Limits, 'bytesInFlight' | 'bytesOnDisk'>,
  ) {}

  /** Reads a body, and holds it until `use` has ended. */
  async hold<Value>(
    request: IncomingMessage,
    limit: NamedLimit,
    use: (body: BufferedBody) => Promise<Value>,
  ): Promise<Value> {
    const chunks: Uint8Array[] = [];
    const own = { memory: 0, disk: 0 };
    let file: FileHandle | undefined;
    const count = (place: keyof typeof own, bytes: number): void => {
      own[place] += bytes;
      this.used[place] += bytes;
    };
    const spill = async (chunk: Buffer): Promise<void> => {
      const { bytesOnDisk } = this.limits;
      if (this.used.disk + chunk.length > bytesOnDisk)
        throw new Unavailable(`The bodies that are waiting pass the limit of ${bytesOnDisk} bytes (bytesOnDisk)`);
      count('disk', chunk.length);
      try {
        await (file ??= await this.openUnlinkedFile()).appendFile(chunk);
      } catch (error) {
        throw new Unavailable(
          `The body cannot wait on disk: ${codeOf(error) === 'ENOSPC' ? 'the disk is full' : codeOf(error)}`,
        );
      }
    };

    try {
      await readBody(request, limit, (chunk) => {
        const isSmall = own.memory + chunk.length <= ALWAYS_IN_MEMORY;
        if (file || (!isSmall && this.used.memory + chunk.length > this.limits.bytesInFlight)) return spill(chunk);
        count('memory', chunk.length);
        chunks.push(chunk.length === chunk.buffer.byteLength ? chunk : new Uint8Array(chunk));
        return undefined;
      });
      return await use({ chunks, spilled: file && { fd: file.fd, size: own.disk } });
    } finally {
      count('memory', -own.memory);
      count('disk', -own.disk);
      await file?.close();
    }
  }

  /** The file has no name, so the system frees it when it is closed or the process dies. */
  private async openUnlinkedFile(): Promise<FileHandle> {
    const path = join(this.folder, `body-${newId()}`);
    await mkdir(this.folder, { recursive: true });
    const file = await open(path, 'wx+', 0o600);
    await rm(path);
    return file;
  }
}
