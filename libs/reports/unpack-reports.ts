import { unpackedLimit } from '@libs/domain/limits';
import { unpack } from '@libs/support/compression';
import type { ReportFile } from './report';

/** Compression is known by the content, whatever a file is called. The files share the limit. */
export async function unpackReports<File extends ReportFile>(files: readonly File[], limit: number): Promise<File[]> {
  const unpacked: File[] = [];
  let room = limit;
  for (const file of files) {
    const bytes = await unpack(file.bytes, unpackedLimit(Math.max(0, room)), `Cannot read ${file.name}: it`);
    unpacked.push({ ...file, bytes });
    room -= bytes.length;
  }
  return unpacked;
}
