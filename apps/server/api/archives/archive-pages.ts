import type { FastifyReply } from 'fastify';
import { escapeHtml } from '@libs/support/markup';
import { sortedDistinct } from '@libs/support/text-order';

/** An archive's pages may run their scripts, but from an origin that is nobody's: they can reach no key and write nothing. */
export function protectArchivePage(reply: FastifyReply, type: string): void {
  reply.headers({
    'content-security-policy': 'sandbox allow-scripts allow-popups allow-modals allow-downloads',
    'cache-control': 'private, max-age=43200',
    'referrer-policy': 'same-origin',
    vary: 'Accept, Accept-Encoding',
  });
  // A layout test's results.html loads full_results.json as a script.
  if (type === 'application/json') reply.removeHeader('x-content-type-options');
}

export const encodePath = (path: string): string => path.toWellFormed().split('/').map(encodeURIComponent).join('/');

/** `base` is the address of the folder. */
export function listingPage(folder: string, names: Iterable<string>, base: string, query: string): string {
  const item = (name: string): string =>
    `<li><a href="${escapeHtml(base + encodePath(name) + query)}">${escapeHtml(name)}</a></li>`;
  const title = `Archive: /${escapeHtml(folder)}`;
  const items = [...(folder ? ['../'] : []), ...sortedDistinct(names)].map(item).join('\n');
  return `<!doctype html><html lang="en"><meta charset="utf-8"><meta name="color-scheme" content="light dark"><title>${title}</title><h1>${title}</h1>\n<ul>\n${items}\n</ul></html>\n`;
}
