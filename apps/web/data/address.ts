import { useMemo } from 'preact/hooks';
import { href, type QueryValues, type SentQuery } from '@libs/api/requests';
import { CONFIGURATION_FIELDS } from '@libs/domain/configurations/configuration';
import { isTrueText } from '@libs/support/json/values';
import { Store, useStore } from './store';

const here = (): string => location.pathname + location.search;
export const address = new Store(here());

const BOUNDS = ['id', 'ref', 'uuid', 'timestamp', 'repository_id', 'branch'] as const;

export function prefixed<Prefix extends string, Key extends string>(
  prefixes: readonly Prefix[],
  keys: readonly Key[],
): `${Prefix}_${Key}`[] {
  return prefixes.flatMap((prefix) => keys.map((key) => `${prefix}_${key}` as const));
}

/** The API's groups of parameters. It refuses any that a route does not take. */
export const BOT_KEYS = [...CONFIGURATION_FIELDS, 'recent'] as const;
export const PLACE_KEYS = ['project', ...BOT_KEYS, 'branch'] as const;
export const COMMIT_KEYS = [
  'repository_id',
  'id',
  'ref',
  'uuid',
  'timestamp',
  ...prefixed(['after', 'before'], BOUNDS),
] as const;
export const TIME_KEYS = ['after_time', 'before_time'] as const;
export const RUN_KEYS = [...PLACE_KEYS, ...COMMIT_KEYS, ...TIME_KEYS, 'limit'] as const;

/** The project, branch and configurations that a page asks about. */
export type Place = Pick<SentQuery<'GET /api/overview'>, (typeof PLACE_KEYS)[number]>;

export function useQuery(): URLSearchParams {
  const current = useStore(address);
  return useMemo(() => new URL(current, location.origin).searchParams, [current]);
}

export function picked<const Key extends string>(
  query: URLSearchParams,
  keys: readonly Key[],
): Partial<Record<NoInfer<Key>, string[]>> {
  const given = keys.filter((key) => query.has(key)).map((key) => [key, query.getAll(key)]);
  return Object.fromEntries(given) as Partial<Record<Key, string[]>>;
}

/** As the API reads it. */
export function isOn(query: URLSearchParams, key: string, byDefault = false): boolean {
  return query.has(key) ? isTrueText(query.get(key)!) : byDefault;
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
