import { z } from 'zod';
import type { CiLinks } from '@libs/domain/uploads/ci-links';
import { defineRoute } from './declaring/route';
import { sameAs } from './declaring/same-as';
import { BY_BRANCH, BY_CONFIGURATION, BY_SUITE, LIMIT, RUNS_OF_SUITES_QUERY } from './shared/parameters';
import { CONFIGURATION, RUN_PLACE } from './shared/shapes';

const CONFIGURATION_AND_SUITE = CONFIGURATION.extend({ suite: z.string() });
export type ConfigurationAndSuite = z.infer<typeof CONFIGURATION_AND_SUITE>;

const CI_LINKS = sameAs<CiLinks>()(z.object({ queue: z.string(), build: z.string(), worker: z.string() }).partial());

const RUN_URLS = z.object({ ...RUN_PLACE, end_time: z.number().optional(), ...CI_LINKS.shape });
export type RunUrls = z.infer<typeof RUN_URLS>;

const QUEUE_URL = z.object({ configuration: CONFIGURATION_AND_SUITE, url: z.string() });
export type QueueUrl = z.infer<typeof QUEUE_URL>;

const QUEUE_QUERY = z.object({ ...BY_CONFIGURATION, ...BY_SUITE, ...BY_BRANCH, ...LIMIT });

export const findRunUrls = defineRoute({
  method: 'GET',
  path: '/api/urls',
  access: 'read',
  summary: 'The CI links of runs, oldest first; the newest 100 by default',
  query: RUNS_OF_SUITES_QUERY,
  answer: z.array(z.object({ configuration: CONFIGURATION_AND_SUITE, urls: z.array(RUN_URLS) })),
});

export const findQueueUrls = defineRoute({
  method: 'GET',
  path: '/api/urls/queue',
  aliases: ['/api/url/queue'],
  access: 'read',
  summary: 'The CI queue of each configuration and suite',
  query: QUEUE_QUERY,
  answer: z.array(QUEUE_URL),
});

export const goToQueue = defineRoute({
  method: 'GET',
  path: '/urls/queue',
  access: 'read',
  summary: 'The one CI queue that matches',
  query: QUEUE_QUERY,
  answer: 'redirect',
});

export const goToBuild = defineRoute({
  method: 'GET',
  path: '/urls/build',
  access: 'read',
  summary: 'The one CI build that matches',
  query: RUNS_OF_SUITES_QUERY,
  answer: 'redirect',
});

export const goToWorker = defineRoute({
  method: 'GET',
  path: '/urls/worker',
  access: 'read',
  summary: 'The one CI worker that matches',
  query: RUNS_OF_SUITES_QUERY,
  answer: 'redirect',
});
