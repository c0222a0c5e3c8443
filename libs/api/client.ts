import { defineRoute } from './declaring/route';

export const downloadClient = defineRoute({
  method: 'GET',
  path: '/resultsdb.mjs',
  // It holds no data, and a pull request from a fork has no key.
  access: 'anyone',
  summary: 'Every client command in one file, which needs only Node',
  query: 'unchecked',
  answer: { mediaType: 'text/javascript' },
});
