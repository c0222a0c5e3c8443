import type { VNode } from 'preact';
import type { QueryValues } from '@libs/api/requests';
import { isOn, useQuery } from '../data/address';
import { useLinks } from '../data/links';

interface Tab {
  title: string;
  path: string;
  query?: QueryValues;
}

/** One thing that people come to do. Its first tab is where it opens. */
interface Section {
  title: string;
  tabs: Tab[];
  /** Pages that belong to it, and that only a link leads to. */
  details?: string[];
}

const SLOW_TESTS: Tab = { title: 'Slow tests', path: '/performance', query: { durations: true } };

const SECTIONS: Section[] = [
  { title: 'Home', tabs: [{ title: 'Home', path: '/' }] },
  { title: 'Pull requests', tabs: [{ title: 'Pull requests', path: '/pulls' }], details: ['/pull'] },
  {
    title: 'Failures',
    tabs: [
      { title: 'Investigate', path: '/investigate' },
      { title: 'Regressions', path: '/regressions' },
      { title: 'Causes', path: '/causes' },
    ],
  },
  {
    title: 'Flakes',
    tabs: [
      { title: 'Flaky tests', path: '/flaky' },
      { title: 'Quarantine', path: '/quarantine' },
      { title: 'Expectations', path: '/expectations' },
    ],
  },
  {
    title: 'Speed',
    tabs: [{ title: 'Benchmarks', path: '/performance' }, { title: 'Builds', path: '/builds' }, SLOW_TESTS],
    details: ['/chart', '/build'],
  },
  {
    title: 'History',
    tabs: [
      { title: 'Suites', path: '/suites' },
      { title: 'Commits', path: '/commits' },
      { title: 'Compare', path: '/compare' },
    ],
    details: ['/commit'],
  },
];

function usePlace(): { section?: Section; tab?: Tab } {
  const query = useQuery();
  const path = location.pathname;
  if (path === '/' && query.has('test')) return {};
  const section = SECTIONS.find(
    ({ tabs, details }) => tabs.some((tab) => tab.path === path) || details?.includes(path),
  );
  const isSlowTests = path === SLOW_TESTS.path && isOn(query, 'durations');
  return { section, tab: isSlowTests ? SLOW_TESTS : section?.tabs.find((tab) => tab.path === path) };
}

export function Sections(): VNode {
  const [{ section }, { pageLink }] = [usePlace(), useLinks()];
  return (
    <nav aria-label="Sections">
      {SECTIONS.map((one) => (
        <a href={pageLink(one.tabs[0]!.path)} aria-current={one === section ? 'true' : undefined}>
          {one.title}
        </a>
      ))}
    </nav>
  );
}

export function Tabs(): VNode | null {
  const [{ section, tab }, { pageLink }] = [usePlace(), useLinks()];
  if (!section || section.tabs.length < 2) return null;
  return (
    <nav class="tabs" aria-label={section.title}>
      {section.tabs.map((one) => (
        <a href={pageLink(one.path, one.query)} aria-current={one === tab ? 'page' : undefined}>
          {one.title}
        </a>
      ))}
    </nav>
  );
}

export function Footer(): VNode {
  const { pageLink } = useLinks();
  return (
    <footer class="row quiet">
      <a href={pageLink('/documentation')}>API</a>
      <a href={pageLink('/status')}>Status</a>
    </footer>
  );
}
