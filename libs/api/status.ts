import { z } from 'zod';
import { defineRoute } from './declaring/route';
import { REBUILD } from './rebuilds';
import { SET_ASIDE_UPLOAD } from './set-aside';
import { RULES, TEXTS } from './shared/shapes';
import { WEBHOOK_STATE } from './webhooks';

const STATUS = z
  .object({
    version: z.string(),
    problems: TEXTS,
    log: z.object({ kind: z.string(), bytes: z.int().optional() }),
    read_store: z.object({
      kind: z.string(),
      generation: z.string().optional(),
      previous_generation: z.string().optional(),
    }),
    lag: z.object({ behind: z.int(), unit: z.string() }).optional(),
    rules: RULES.extend({ id: z.string() }).optional(),
    rebuild: REBUILD.optional().describe('The one under way, or else the last'),
    set_aside: z.array(SET_ASIDE_UPLOAD).optional(),
    webhooks: z.array(WEBHOOK_STATE).optional().describe('Absent if none is configured'),
  })
  .describe('Whatever could not be found out is absent, and problems says why');
export type Status = z.infer<typeof STATUS>;

export const getStatus = defineRoute({
  method: 'GET',
  path: '/api/admin/status',
  access: 'admin',
  summary: 'The stores, the lag, the rules, the latest rebuild and what is set aside',
  answer: STATUS,
});
