import type { Readable } from 'node:stream';

/** Zip files, each kept once under its SHA-256. When its store is away, calls fail with `Unavailable`. */
export abstract class ArchiveStore {
  /** Durably takes over a file. If the content is there already, it counts as having arrived now. */
  abstract put(digest: string, file: string): Promise<void>;

  /** Undefined if it is not there. */
  abstract sizeOf(digest: string): Promise<number | undefined>;

  /** `end` is exclusive, and must be above `start`. */
  abstract read(digest: string, start: number, end: number): Promise<Readable>;

  /** Removes what last arrived before a time, in seconds. */
  abstract removeBefore(time: number): Promise<void>;

  abstract close(): Promise<void>;
}
