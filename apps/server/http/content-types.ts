import { extname } from 'node:path';

const TEXT_TYPE = 'text/plain; charset=utf-8';
const TYPES = new Map(
  Object.entries({
    css: 'text/css',
    gif: 'image/gif',
    htm: 'text/html',
    html: 'text/html',
    jpeg: 'image/jpeg',
    jpg: 'image/jpeg',
    js: 'text/javascript',
    json: 'application/json',
    mp4: 'video/mp4',
    png: 'image/png',
    svg: 'image/svg+xml',
    wav: 'audio/wav',
    webm: 'video/webm',
    webp: 'image/webp',
  }),
);

export function contentTypeOf(path: string, format = extname(path).slice(1)): string {
  return TYPES.get(format.toLowerCase()) ?? TEXT_TYPE;
}
