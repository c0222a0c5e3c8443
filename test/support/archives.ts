import { buffer } from 'node:stream/consumers';
import { ZipFile } from 'yazl';
import type { TestServer } from './server';
import { upload, type UploadOptions } from './uploads';

export function zipOf(files: Record<string, string | Buffer>) {
  const zip = new ZipFile();
  for (const [path, content] of Object.entries(files))
    zip.addBuffer(Buffer.from(content), path, { mtime: new Date(2020, 0) });
  zip.end();
  return buffer(zip.outputStream);
}

/** As WebKit's Python uploader sends it: the fields first, with a stray one among them. */
export function postArchive(
  server: TestServer,
  zip: Buffer,
  options: UploadOptions = {},
  more: Record<string, string> = {},
) {
  const { suite, configuration, commits, timestamp } = upload(options);
  const fields = {
    version: 0,
    suite,
    configuration,
    commits,
    timestamp,
    'Content-type': 'application/octet-stream',
    ...more,
  };
  const body = new FormData();
  for (const [name, value] of Object.entries(fields))
    body.append(name, typeof value === 'string' ? value : JSON.stringify(value));
  body.append('file', new Blob([new Uint8Array(zip)]), 'file');
  return server.request('/api/upload/archive', { method: 'POST', body });
}
