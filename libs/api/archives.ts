import { z } from 'zod';
import { defineRoute } from './declaring/route';
import { RUNS_OF_SUITES_QUERY } from './shared/parameters';
import { API_KEY } from './shared/sent-shapes';
import { ANY_OBJECT, CONFIGURATION, OK, RUN_PLACE } from './shared/shapes';

const LISTED_ARCHIVE = z.object({
  suite: z.string(),
  configuration: CONFIGURATION,
  ...RUN_PLACE,
  digest: z.string(),
  size: z.int(),
  path: z.string(),
});
export type ListedArchive = z.infer<typeof LISTED_ARCHIVE>;

export const uploadArchive = defineRoute({
  method: 'POST',
  path: '/api/upload/archive',
  access: 'upload',
  keyIn: 'archive',
  summary: "Upload a zip of a run's files. configuration and commits are JSON",
  body: z.object({
    file: z.file(),
    suite: z.string(),
    configuration: z.string(),
    commits: z.string(),
    timestamp: z.string().optional(),
    api_key: API_KEY,
  }),
  bodyType: 'multipart/form-data',
  answer: OK,
});

export const downloadArchive = defineRoute({
  method: 'GET',
  path: '/api/upload/archive',
  access: 'read',
  summary: 'The one archive that matches',
  query: RUNS_OF_SUITES_QUERY,
  answer: { mediaType: 'application/zip' },
});

export const findArchives = defineRoute({
  method: 'GET',
  path: '/api/archives',
  access: 'read',
  summary:
    'The archives that match, each with the path to browse it under; the newest 2 of each configuration by default',
  query: RUNS_OF_SUITES_QUERY,
  answer: z.array(LISTED_ARCHIVE),
});

export const listArchiveFiles = defineRoute({
  method: 'GET',
  path: '/api/archives/files',
  access: 'read',
  summary: 'The first 1000 files of the one archive that matches, by path',
  query: RUNS_OF_SUITES_QUERY,
  answer: z.object({ count: z.int(), files: z.array(z.object({ path: z.string(), size: z.int() })) }),
});

export const getArchiveRoutes = defineRoute({
  method: 'GET',
  path: '/archive-routes',
  access: 'read',
  summary: 'Which file of an archive a link should open, as configured',
  answer: ANY_OBJECT.describe('By suite, or under "default". The dashboard reads path, label and enabled of each'),
});
