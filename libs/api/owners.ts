import { z } from 'zod';
import { texts } from './declaring/parameter-types';
import { defineRoute } from './declaring/route';
import { BY_BRANCH } from './shared/parameters';
import { TEXTS } from './shared/shapes';

const TEST_OWNERS = z.object({
  test: z.string(),
  owners: TEXTS.describe('As CODEOWNERS names them, such as @acme/payments. Empty if nobody owns it'),
});
export type TestOwners = z.infer<typeof TEST_OWNERS>;

export const findOwners = defineRoute({
  method: 'GET',
  path: '/api/owners/:suite',
  access: 'read',
  summary: "Who owns each of some tests, by their project's CODEOWNERS file, in the order asked",
  query: z.object({ test: texts('A full name'), project: BY_BRANCH.project }),
  answer: z.array(TEST_OWNERS),
});
