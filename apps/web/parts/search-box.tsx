import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import type { FoundTest } from '@libs/api/overview';
import { href, requestTo } from '@libs/api/requests';
import { address, go, picked, PLACE_KEYS, RUN_KEYS, useQuery, withQuery } from '../data/address';
import { api } from '../data/api';
import { useScope } from '../data/scope';

/** Tests that are already in the address stay, beside the one chosen. */
export const linkToFound = (query: URLSearchParams, { suite, test }: FoundTest): string =>
  href(query.has('test') ? '/' : '/test', {
    ...picked(query, RUN_KEYS),
    suite: [...query.getAll('suite'), suite],
    test: [...query.getAll('test'), test],
  });

/** The arrow keys go through the box and the matches. */
export function moveAmongLinks(event: KeyboardEvent): void {
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (!step) return;
  event.preventDefault();
  const stops = [...document.querySelectorAll<HTMLElement>('input[type=search], .found a')];
  stops[stops.indexOf(event.target as HTMLElement) + step]?.focus();
}

export function SearchBox(): VNode {
  const query = useQuery();
  const { suites } = useScope();
  const box = useRef<HTMLInputElement>(null);
  useLayoutEffect(() => {
    const focusOnSlash = (event: KeyboardEvent): void => {
      if (event.key !== '/' || (event.target as Element).matches('input, textarea, select')) return;
      event.preventDefault();
      box.current!.focus();
    };
    addEventListener('keydown', focusOnSlash);
    return () => removeEventListener('keydown', focusOnSlash);
  }, []);
  const type = (q: string): void =>
    query.has('q') ? go(withQuery({ q }), { replace: true }) : go(href('/search', { ...picked(query, PLACE_KEYS), q }));
  const openFirst = (event: Event): void => {
    event.preventDefault();
    // The list may still be that of the text before. If this fails, so does the list, which says why.
    const [asked, q] = [address.value, box.current!.value.trim()];
    if (!q) return;
    api(requestTo('GET /api/search', { query: { q, suite: suites, limit: 1 } })).then(
      ([first]) => first && address.value === asked && go(linkToFound(new URLSearchParams(location.search), first)),
      () => undefined,
    );
  };
  return (
    <form role="search" onSubmit={openFirst}>
      <input
        ref={box}
        type="search"
        aria-label="Search tests"
        placeholder="Search tests"
        value={query.get('q') ?? ''}
        onInput={(event) => type(event.currentTarget.value)}
        onKeyDown={moveAmongLinks}
      />
    </form>
  );
}
