import { defineRoute } from './declaring/route';

export const checkHealth = defineRoute({
  method: 'GET',
  path: '/__health',
  access: 'anyone',
  summary: '"ok" if both stores answer, reads can be served, and the projector has not failed',
  query: 'unchecked',
  answer: { mediaType: 'text/plain' },
  errorPages: { 503: 'A page that gives the cause' },
});

export const checkLiveness = defineRoute({
  method: 'GET',
  path: '/__live',
  access: 'anyone',
  summary: '"ok" whenever the process answers at all. It asks no store',
  query: 'unchecked',
  answer: { mediaType: 'text/plain' },
});

export const scrapeMetrics = defineRoute({
  method: 'GET',
  path: '/metrics',
  access: 'read',
  summary: "This process's metrics, for Prometheus",
  query: 'unchecked',
  answer: { mediaType: 'text/plain' },
});
