import { z } from 'zod';
import { NAME, unlessBlank } from './declaring/body-fields';
import { defineRoute } from './declaring/route';

export const WEBHOOK_STATE = z.object({
  name: z.string(),
  waiting: z.int().describe('How many messages it has yet to take'),
  waiting_since: z.int().optional(),
  error: z.string().optional().describe('Why the last try failed'),
});
export type WebhookState = z.infer<typeof WEBHOOK_STATE>;

export const testWebhooks = defineRoute({
  method: 'POST',
  path: '/api/admin/webhooks/test',
  access: 'admin',
  keyIn: 'fields',
  summary: 'Send a test message to the configured webhooks, once, and tell how each took it',
  body: z.object({ name: unlessBlank(NAME).describe('By default, all') }),
  answer: z.array(z.object({ name: z.string(), delivered: z.boolean(), error: z.string().optional() })),
});
