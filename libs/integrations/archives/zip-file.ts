import { PassThrough, pipeline, type Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { promisify } from 'node:util';
import { type Entry, fromRandomAccessReader, RandomAccessReader, type ZipFile as Yauzl } from 'yauzl';
import type { Limits } from '@libs/domain/limits';
import { InvalidInput, messageOf, NotFound, quote, TooLarge, Unavailable } from '@libs/support/errors';

export type ReadRange = (start: number, end: number) => Promise<Readable>;

type ZipLimits = Pick<Limits, 'archiveEntries' | 'archiveEntryBytes' | 'archiveRatio'>;
const NO_LIMITS: ZipLimits = { archiveEntries: Infinity, archiveEntryBytes: Infinity, archiveRatio: Infinity };

const BLOCK_BYTES = 256 * 1024;
/** Under this, any ratio is harmless. */
const A_LITTLE = 256 * 1024 * 1024;

/** A zip that is read where it lies. Only its directory is in memory. */
export class ZipFile {
  private constructor(
    private readonly zip: Yauzl,
    /** By the path that is shown. */
    readonly files: ReadonlyMap<string, Entry>,
  ) {}

  /** Refuses one that is unsafe to browse, or passes the limits. One that is already stored is held to none. */
  static async open(read: ReadRange, size: number, limits: ZipLimits = NO_LIMITS): Promise<ZipFile> {
    try {
      const zip = await new Promise<Yauzl>((done, fail) =>
        fromRandomAccessReader(
          new BlockReader(read, size),
          size,
          { autoClose: false, lazyEntries: true },
          (error, opened) => (error ? fail(error) : done(opened)),
        ),
      );
      if (zip.entryCount > limits.archiveEntries)
        throw new TooLarge(`The archive has more entries than the limit of ${limits.archiveEntries} (archiveEntries)`);
      return new ZipFile(zip, byShownPath(await checkedEntries(zip, size, limits)));
    } catch (error) {
      if (error instanceof InvalidInput || error instanceof Unavailable || error instanceof NotFound) throw error;
      throw new InvalidInput(`The file is not a sound zip archive: ${quote(messageOf(error))}`);
    }
  }

  /** The stream fails if the file turns out larger than its entry says. */
  openFile(entry: Entry): Promise<Readable> {
    return promisify<Entry, Readable>(this.zip.openReadStream.bind(this.zip))(entry);
  }

  /** What is directly in a folder. Folders end in "/". */
  list(folder: string): Set<string> {
    const names = new Set<string>();
    for (const path of this.files.keys())
      if (path.startsWith(folder)) names.add(/^[^/]*\/?/.exec(path.slice(folder.length))![0]);
    return names;
  }
}

function checkedEntries(zip: Yauzl, size: number, limits: ZipLimits): Promise<Entry[]> {
  const entries: Entry[] = [];
  let unpacked = 0;
  return new Promise((done, fail) => {
    zip.on('entry', (entry: Entry) => {
      unpacked += entry.uncompressedSize;
      const objection =
        objectionTo(entry, limits) ??
        (unpacked > Math.max(A_LITTLE, size * limits.archiveRatio) ? bomb(limits) : undefined);
      if (objection) return fail(objection);
      if (!entry.fileName.endsWith('/')) entries.push(entry);
      zip.readEntry();
    });
    zip.on('end', () => done(entries)).on('error', fail);
    zip.readEntry();
  });
}

const bomb = (limits: ZipLimits): TooLarge =>
  new TooLarge(`The archive unpacks to more than the limit of ${limits.archiveRatio} times its size (archiveRatio)`);

/** yauzl has already refused absolute paths and "..". */
function objectionTo(entry: Entry, limits: ZipLimits): InvalidInput | undefined {
  const name = `The archive's entry ${quote(entry.fileName)}`;
  if (/\p{Cc}|\/\/|.\/\.(\/|$)|^\.?$/u.test(entry.fileName)) return new InvalidInput(`${name} has an odd path`);
  if (entry.isEncrypted()) return new InvalidInput(`${name} is encrypted`);
  if (entry.compressionMethod !== 0 && entry.compressionMethod !== 8)
    return new InvalidInput(`${name} is neither stored nor deflated`);
  if (entry.uncompressedSize <= limits.archiveEntryBytes) return undefined;
  return new TooLarge(`${name} is larger than the limit of ${limits.archiveEntryBytes} bytes (archiveEntryBytes)`);
}

/** Without what macOS adds under "__MACOSX", and without a folder that encloses everything. */
function byShownPath(entries: readonly Entry[]): Map<string, Entry> {
  const shown = entries
    .map((entry) => [entry.fileName.replace(/^\.\//, ''), entry] as const)
    .filter(([path]) => !path.startsWith('__'));
  const top = /^[^/]*\//.exec(shown[0]?.[0] ?? '')?.[0] ?? '';
  const strip = shown.every(([path]) => path.startsWith(top)) ? top.length : 0;
  return new Map(shown.map(([path, entry]) => [path.slice(strip), entry]));
}

/** yauzl reads a directory a few bytes at a time, and each read may be a round trip to a database. */
class BlockReader extends RandomAccessReader {
  private block = { start: 0, bytes: Buffer.alloc(0) as Buffer };

  constructor(
    private readonly readRange: ReadRange,
    private readonly size: number,
  ) {
    super();
  }

  override _readStreamForRange(start: number, end: number): Readable {
    const stream = new PassThrough();
    this.readRange(start, end).then(
      (source) => pipeline(source, stream, () => undefined),
      (error: Error) => stream.destroy(error),
    );
    return stream;
  }

  override read(
    target: Buffer,
    offset: number,
    length: number,
    position: number,
    done: (error: Error | null, count?: number) => void,
  ): void {
    this.slice(position, length).then((bytes) => done(null, bytes.copy(target, offset)), done);
  }

  private async slice(start: number, length: number): Promise<Buffer> {
    if (start + length > this.size) throw new Error('it is cut off');
    let { block } = this;
    if (start < block.start || start + length > block.start + block.bytes.length) {
      const end = Math.min(this.size, start + Math.max(length, BLOCK_BYTES));
      this.block = block = {
        start,
        bytes: end > start ? await buffer(await this.readRange(start, end)) : Buffer.alloc(0),
      };
    }
    return block.bytes.subarray(start - block.start, start - block.start + length);
  }
}
