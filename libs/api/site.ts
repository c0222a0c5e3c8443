import { z } from 'zod';
import { defineRoute } from './declaring/route';

const TOUR_STOP = z.object({ title: z.string(), text: z.string(), path: z.string() });
export type TourStop = z.infer<typeof TOUR_STOP>;

const SITE = z.object({
  may_read: z.boolean(),
  may_triage: z.boolean(),
  may_administer: z.boolean(),
  has_keys: z.boolean().describe('Whether an upload needs a key'),
  notice: z.string().optional().describe('Only for those who may read'),
  bug_trackers: z
    .array(z.object({ name: z.string(), project: z.string().optional().describe('Absent if it is for every project') }))
    .optional()
    .describe('Only for those who may read'),
  linked_repositories: z
    .array(z.string())
    .optional()
    .describe('Those for which /commit/info knows a site. Only for those who may read'),
  tour: z.array(TOUR_STOP).optional().describe('Only the demo has one'),
  progress: z.string().optional().describe('Only for those who may read'),
});
export type Site = z.infer<typeof SITE>;

export const getSite = defineRoute({
  method: 'GET',
  path: '/api/site',
  access: 'anyone',
  summary: "What the caller's key, or lack of one, allows",
  answer: SITE,
});

export const followEvents = defineRoute({
  method: 'GET',
  path: '/api/events',
  access: 'read',
  summary: 'Server-sent events: a "progress" at once, and another whenever the read models have moved',
  answer: { mediaType: 'text/event-stream' },
});
