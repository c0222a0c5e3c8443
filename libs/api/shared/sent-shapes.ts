// The parts that several bodies have. They describe the plain form; the domain's readers also take upstream's quirks.
import { z } from 'zod';
import { DIRECTIONS, type Measurement } from '@libs/domain/measurements/measurement';
import type { UploadHeader } from '@libs/domain/uploads/read-upload';
import { sameAs } from '../declaring/same-as';
import { COMMIT, CONFIGURATION } from './shapes';

export const SENT_CONFIGURATION = CONFIGURATION.extend({
  version: z.union([z.string(), z.int()]).describe('"a.b.c", or a * 1000000 + b * 1000 + c'),
}).meta({ id: 'SentConfiguration' });

const PARTIAL_COMMIT = COMMIT.pick({ repository_id: true, hash: true, revision: true, identifier: true })
  .extend({ id: z.string().optional(), ref: z.string().optional(), branch: z.string().optional() })
  .meta({ id: 'PartialCommit', description: 'Names a known commit by one of id, ref, hash, revision and identifier' });

export const SENT_COMMIT = z.union([COMMIT.partial({ order: true }).meta({ id: 'SentCommit' }), PARTIAL_COMMIT]);

export const UPLOAD_HEADER = {
  configuration: SENT_CONFIGURATION,
  suite: z.string(),
  commits: z.array(SENT_COMMIT),
  timestamp: z.number().optional().describe('When the run started, in seconds. Default: now'),
} satisfies Record<keyof UploadHeader, z.ZodType>;

export const API_KEY = z.string().optional().describe('In place of the Authorization header');

export const MEASUREMENT = sameAs<Measurement>()(
  z.object({
    test: z.string(),
    metric: z.string(),
    unit: z.string(),
    better: z.enum(DIRECTIONS),
    values: z.array(z.number()).describe('Its iterations'),
  }),
);
