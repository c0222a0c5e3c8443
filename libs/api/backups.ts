import { z } from 'zod';
import { flag } from './declaring/parameter-types';
import { defineRoute } from './declaring/route';

export const downloadBackup = defineRoute({
  method: 'GET',
  path: '/api/admin/backup',
  access: 'admin',
  summary: 'The whole event log as it stands and the archives, with checksums',
  query: z.object({ archives: flag("Include the archives' files", true) }),
  // Of a type that is not compressed on the way, since the bodies in it already are.
  answer: { mediaType: 'application/vnd.resultsdb.backup' },
});

export const restoreBackup = defineRoute({
  method: 'POST',
  path: '/api/admin/restore',
  access: 'admin',
  summary: 'Copy a backup into an empty log; 409 if it is not empty',
  body: z.file(),
  bodyType: 'application/octet-stream',
  answer: z.object({ records: z.int(), checksum: z.string() }),
});
