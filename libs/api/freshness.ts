import { z } from 'zod';
import { defineRoute } from './declaring/route';

export const getFreshness = defineRoute({
  method: 'GET',
  path: '/api/freshness',
  access: 'read',
  summary: 'Why answers may leave out the latest uploads, if they may',
  answer: z.object({ stale: z.string().optional() }),
});
