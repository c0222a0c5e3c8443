import type { TourStop } from '@libs/api/site';

export const TOUR: TourStop[] = [
  { title: 'A pull request', text: 'What it broke, and what only flaked.', path: '/pull?branch=pull/482' },
  {
    title: 'A regression',
    text: 'Its stack, its owner and its commit.',
    path: '/test?suite=unit&test=checkout/rounds_totals',
  },
  {
    title: 'An outage',
    text: '24 failing tests with one cause.',
    path: '/investigate?suite=browser&after_ref=1108@main&before_ref=1110@main',
  },
  { title: 'Search by message', text: 'Which tests ever timed out?', path: '/causes?suite=browser&message=timeout' },
  { title: 'Flaky tests', text: 'Put one in quarantine.', path: '/flaky' },
  { title: 'Quarantine', text: 'Release one that is steady again.', path: '/quarantine' },
  {
    title: 'A slower benchmark',
    text: 'The step, and its commit.',
    path: '/chart?suite=browser&test=search/query&metric=time',
  },
  { title: 'A slower build', text: 'The include that did it.', path: '/build?suite=server&ref=1150@main' },
];
