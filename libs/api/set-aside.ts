import { z } from 'zod';
import { texts } from './declaring/parameter-types';
import { defineRoute } from './declaring/route';
import { CONFIGURATION, PROCESSING, RUN_PLACE } from './shared/shapes';

export const SET_ASIDE_UPLOAD = z.object({
  id: z.string(),
  suite: z.string(),
  branch: z.string(),
  configuration: CONFIGURATION,
  ...RUN_PLACE,
  cause: z.string(),
});
export type SetAsideUpload = z.infer<typeof SET_ASIDE_UPLOAD>;

export const listSetAside = defineRoute({
  method: 'GET',
  path: '/api/admin/set-aside',
  access: 'admin',
  keyIn: 'fields',
  summary: 'The uploads on which a projection failed',
  answer: z.array(SET_ASIDE_UPLOAD),
});

export const retrySetAside = defineRoute({
  method: 'POST',
  path: '/api/admin/set-aside/retry',
  access: 'admin',
  keyIn: 'fields',
  summary: 'Process them again',
  query: z.object({ id: texts('The id of an upload that is set aside. By default, all of them') }),
  answer: z.array(z.object({ id: z.string(), processing: PROCESSING })),
});
