import { createReadStream, rmSync, statSync } from 'node:fs';
import { mkdir, open, readdir, rename, stat } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { Readable } from 'node:stream';
import { codeOf, messageOf, Unavailable } from '@libs/support/errors';
import { ArchiveStore } from './archive-store';

/** The layout's version. A later one gets a folder of its own. */
const LAYOUT = 'v1';

/** A file for each content. The time of its last change is that of its last arrival. */
export class DiskArchiveStore extends ArchiveStore {
  private readonly folder: string;
  private areParentsSynced = false;

  constructor(root: string) {
    super();
    this.folder = join(root, LAYOUT);
  }

  async put(digest: string, file: string): Promise<void> {
    try {
      await mkdir(this.folder, { recursive: true });
      await rename(file, this.pathOf(digest));
      await syncFolder(this.folder);
      if (this.areParentsSynced) return;
      // The first archive makes two folders, and a power cut could take either with all that is in it.
      await syncFolder(dirname(this.folder));
      await syncFolder(dirname(dirname(this.folder)));
      this.areParentsSynced = true;
    } catch (error) {
      throw archiveStoreError(error);
    }
  }

  sizeOf(digest: string): Promise<number | undefined> {
    return stat(this.pathOf(digest)).then(({ size }) => size, undefinedIfMissing);
  }

  read(digest: string, start: number, end: number): Promise<Readable> {
    return Promise.resolve(createReadStream(this.pathOf(digest), { start, end: end - 1 }));
  }

  removeBefore(time: number): Promise<void> {
    return removeFilesBefore(this.folder, time);
  }

  close(): Promise<void> {
    return Promise.resolve();
  }

  private pathOf(digest: string): string {
    return join(this.folder, `${digest}.zip`);
  }
}

async function syncFolder(path: string): Promise<void> {
  // Windows cannot sync a folder, and need not.
  if (process.platform === 'win32') return;
  const folder = await open(path);
  await folder.sync().finally(() => folder.close());
}

export async function removeFilesBefore(folder: string, time: number): Promise<void> {
  for (const name of (await readdir(folder).catch(undefinedIfMissing)) ?? []) {
    const path = join(folder, name);
    const isOld = (modified = Infinity): boolean => modified < time * 1000;
    if (!name.endsWith('.zip') || !isOld((await stat(path).catch(undefinedIfMissing))?.mtimeMs)) continue;
    // Looked at again without a pause, since the same content may just have arrived anew.
    if (isOld(statSync(path, { throwIfNoEntry: false })?.mtimeMs)) rmSync(path, { force: true });
  }
}

export const archiveStoreError = (error: unknown): Unavailable =>
  new Unavailable(
    `The folder for archives failed: ${codeOf(error) === 'ENOSPC' ? 'the disk is full' : codeOf(error) || messageOf(error)}`,
  );

function undefinedIfMissing(error: unknown): undefined {
  if (codeOf(error) !== 'ENOENT') throw archiveStoreError(error);
  return undefined;
}
