import type { FastifyRequest } from 'fastify';
import type { ArchiveLibrary, SpooledArchive } from '@libs/integrations/archives/archive-library';
import { InvalidInput } from '@libs/support/errors';
import { isMultipart, readMultipart } from './multipart';

export interface ArchiveForm {
  fields: Record<string, string>;
  file?: SpooledArchive;
}

/** The zip goes to a file as it arrives. */
export async function readArchiveForm({ raw, headers }: FastifyRequest, library: ArchiveLibrary): Promise<ArchiveForm> {
  if (!isMultipart(headers['content-type'])) {
    raw.resume();
    return { fields: {} };
  }
  let spooling: Promise<SpooledArchive> | undefined;
  try {
    const fields = await readMultipart(raw, headers['content-type']!, async (content, { field }) => {
      if (field !== 'file') return void content.resume();
      if (spooling) throw new InvalidInput('The form has more than one part named "file"');
      await (spooling = library.spool(content));
    });
    return { fields, file: await spooling };
  } catch (error) {
    await (await spooling?.catch(() => undefined))?.discard();
    throw error;
  }
}
