import { z } from 'zod';
import { text } from './declaring/parameter-types';
import { defineRoute } from './declaring/route';
import { BY_SUITE, RUNS } from './shared/parameters';

const BROWSE_QUERY = z.object({ format: text('Serve the file as if it had this extension'), ...RUNS, ...BY_SUITE });

export const browseArchives = defineRoute({
  method: 'GET',
  path: '/archive',
  access: 'read',
  summary: 'What is at the top of the archives that match',
  query: BROWSE_QUERY,
  answer: { mediaType: 'text/html' },
});

export const browseArchivesAt = defineRoute({
  method: 'GET',
  path: '/archive/:path',
  access: 'read',
  summary: 'A file of the archives that match, or with a slash at the end a listing',
  query: BROWSE_QUERY,
  answer: { mediaType: '*/*' },
});

export const browseByTicket = defineRoute({
  method: 'GET',
  path: '/archive-files/:ticket/:path',
  access: 'anyone',
  summary: 'A file or a listing, under the path that /api/archives gave',
  // Any query is the page's own business.
  query: 'unchecked',
  answer: { mediaType: '*/*' },
});
