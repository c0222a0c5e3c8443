import type { HttpRedirectResponse } from '@nestjs/common';
import { NotFound } from '@libs/support/errors';

/** The address may come from an upload, so it must be a web address, and is encoded before it goes in a header. */
export function redirectTo(address: string): HttpRedirectResponse {
  const url = URL.canParse(address) ? new URL(address) : undefined;
  if (url?.protocol !== 'http:' && url?.protocol !== 'https:') throw new NotFound('The link is not an http(s) address');
  return { url: url.href, statusCode: 302 };
}
