import { useMemo } from 'preact/hooks';
import { CONFIGURATION_FIELDS } from '@libs/domain/configurations/configuration';
import { isTrueText } from '@libs/support/json/values';
import { Store, useStore } from './store';

export type QueryValues = Record<string, string | number | boolean | readonly (string | number)[] | undefined>;

const here = (): string => location.pathname + location.search;
export const address = new Store(here());

const bounds = (side: string): string[] =>
  ['id', 'ref', 'uuid', 'timestamp', 'repository_id', 'branch'].map((key) => `${side}_${key}`);

/** The API's groups of parameters. It refuses any that a route does not take. */
export const BOT_KEYS = [...CONFIGURATION_FIELDS, 'recent'];
export const PLACE_KEYS = ['project', ...BOT_KEYS, 'branch'];
export const COMMIT_KEYS = ['repository_id', 'id', 'ref', 'uuid', 'timestamp', ...bounds('after'), ...bounds('before')];
export const TIME_KEYS = ['after_time', 'before_time'];
export const RUN_KEYS = [...PLACE_KEYS, ...COMMIT_KEYS, ...TIME_KEYS, 'limit'];

export function useQuery(): URLSearchParams {
  const current = useStore(address);
  return useMemo(() => new URL(current, location.origin).searchParams, [current]);
}

export function picked(query: URLSearchParams, keys: readonly string[]): QueryValues {
  return Object.fromEntries(keys.filter((key) => query.has(key)).map((key) => [key, query.getAll(key)]));
}

/** As the API reads it. */
export function isOn(query: URLSearchParams, key: string, byDefault = false): boolean {
  return query.has(key) ? isTrueText(query.get(key)!) : byDefault;
}

export function href(path: string, values: QueryValues = {}): string {
  const pairs = Object.entries(values).flatMap(([key, value]) => [value ?? []].flat().map((one) => [key, String(one)]));
  return pairs.length > 0 ? `${path}?${new URLSearchParams(pairs).toString()}` : path;
}

/** This page with some parameters changed. Undefined removes one. */
export function withQuery(changes: QueryValues): string {
  const query = new URLSearchParams(location.search);
  return href(location.pathname, { ...picked(query, [...query.keys()]), ...changes });
}

export function go(target: string, { replace = false } = {}): void {
  const isOtherPage = new URL(target, location.origin).pathname !== location.pathname;
  history[replace ? 'replaceState' : 'pushState'](null, '', target);
  address.set(here());
  if (isOtherPage) scrollTo(0, 0);
}

/** Links to the app's own pages are plain links, which it follows without a reload. */
export function followLinks(isOwnPage: (path: string) => boolean): void {
  addEventListener('popstate', () => address.set(here()));
  addEventListener('click', (event) => {
    const link = (event.target as Element).closest('a');
    const isPlain = !(event.ctrlKey || event.metaKey || event.shiftKey || event.altKey || event.defaultPrevented);
    if (!link || !isPlain || link.target || link.hash || link.origin !== location.origin || !isOwnPage(link.pathname))
      return;
    event.preventDefault();
    go(link.pathname + link.search);
  });
}
