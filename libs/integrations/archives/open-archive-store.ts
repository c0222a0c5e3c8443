import type { ArchiveStore } from './archive-store';
import { DiskArchiveStore } from './disk-archive-store';

export interface ArchiveSettings {
  /** Uploads wait here while they are checked, wherever they are kept. */
  folder: string;
  /** Replaces the folder. */
  gridFs?: { url: string; database?: string };
  keepSeconds: number;
}

export async function openArchiveStore({ folder, gridFs }: ArchiveSettings): Promise<ArchiveStore> {
  if (!gridFs) return new DiskArchiveStore(folder);
  const { GridFsArchiveStore } = await import('./gridfs-archive-store.js');
  return new GridFsArchiveStore(gridFs.url, gridFs.database);
}
