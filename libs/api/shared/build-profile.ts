import { z } from 'zod';
import { BUILD_KINDS, type BuildProfile } from '@libs/domain/build-times/build-profile';
import { sameAs } from '../declaring/same-as';

const INCLUDES = z.array(z.tuple([z.int(), z.int(), z.int(), z.int()]));
const TEMPLATES = z.array(z.object({ name: z.string(), us: z.int(), self_us: z.int(), count: z.int() }));

const CLANG = z.object({
  traces: z.int(),
  compile_us: z.int(),
  frontend_us: z.int(),
  backend_us: z.int(),
  granularity_us: z.int().describe('The shortest event'),
  cut_us: z.int().describe('An include of up to this time may have been left out'),
  files: z.array(
    z.object({
      path: z.string(),
      us: z.int(),
      frontend_us: z.int(),
      backend_us: z.int(),
      headers_us: z.int(),
      work: z.int().describe('How many steps the compiler counted'),
    }),
  ),
  headers: z.array(
    z.object({
      path: z.string(),
      us: z.int(),
      self_us: z.int(),
      peak_us: z.int().describe('The self time of its slowest inclusion'),
      count: z.int(),
      direct: z.boolean().describe('Some source includes it with no header in between'),
      chains: z.array(z.object({ through: z.array(z.string()), us: z.int(), count: z.int() })).optional(),
    }),
  ),
  includes: INCLUDES.describe('Each is [header, header, us, count], by places in headers'),
  file_includes: INCLUDES.describe('Each is [file, header, us, count]'),
  tree: INCLUDES.describe('Each is [parent, header, us, count]. The parent is a place in this list, or -1'),
  templates: TEMPLATES,
  template_sets: TEMPLATES,
  functions: z.array(z.object({ name: z.string(), file: z.string(), us: z.int() })),
});

const NINJA = z.object({
  steps: z.int(),
  wall_ms: z.int(),
  cpu_ms: z.int(),
  lanes: z.int(),
  timeline: z.array(z.object({ name: z.string(), start_ms: z.int(), ms: z.int(), lane: z.int(), idle_ms: z.int() })),
});

const XCODE = z.object({
  wall_ms: z.int().optional(),
  phases: z.array(z.object({ name: z.string(), tasks: z.int(), ms: z.int() })),
});

export const BUILD_PROFILE = sameAs<BuildProfile>()(
  z
    .object({
      format: z.int(),
      kind: z.enum(BUILD_KINDS),
      clang: CLANG.optional(),
      ninja: NINJA.optional(),
      xcode: XCODE.optional(),
    })
    .meta({ id: 'BuildProfile', description: 'The digest of a build, as "resultsdb build" makes it' }),
);
