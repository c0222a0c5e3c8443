import type { ComponentChildren, VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { counted } from '@libs/domain/wording';
import type { FoundTest } from '@libs/read-models/catalogue/search-tests.query';
import { address, go, href, picked, PLACE_KEYS, RUN_KEYS, useQuery, withQuery } from '../data/address';
import { api } from '../data/api';
import { useLoad } from '../data/use-load';
import { Page } from '../parts/page';
import { Empty, Loaded } from '../parts/states';

const LIMIT = 100;
const TYPING_PAUSE_MS = 80;

/** Tests that are already in the address stay, beside the one chosen. */
const linkTo = (query: URLSearchParams, { suite, test }: FoundTest): string =>
  href('/', {
    ...picked(query, RUN_KEYS),
    suite: [...query.getAll('suite'), suite],
    test: [...query.getAll('test'), test],
  });

/** It follows the box in the page's header. */
export function SearchPage(): VNode {
  const query = useQuery();
  const text = query.get('q')?.trim() ?? '';
  const loading = useLoad(
    text || undefined,
    async (signal) => {
      await new Promise((done) => setTimeout(done, TYPING_PAUSE_MS));
      return api<FoundTest[]>(href('/api/search', { q: text, limit: LIMIT }), { signal });
    },
    { keepsOld: true },
  );
  useEffect(() => document.querySelector<HTMLElement>('input[type=search]')!.focus(), []);
  return (
    <Page title="Search">
      {!text ? (
        <Empty title="Type any part of a test's name in the box above">
          Several words narrow it down. Press / on any page to get there.
        </Empty>
      ) : (
        <Loaded of={loading}>
          {(found) => (
            <>
              <p class="quiet" role="status">
                {found.length === LIMIT
                  ? `The best ${LIMIT} matches. Type more to narrow them.`
                  : found.length > 0
                    ? counted(found.length, 'test')
                    : 'No test has such a name. Try a shorter part of it.'}
              </p>
              <ul class="found" onKeyDown={moveAmongLinks}>
                {found.map((one) => (
                  <li>
                    <a href={linkTo(query, one)}>
                      <span class="test">{withMatches(one.test, text)}</span> <span class="quiet">{one.suite}</span>
                    </a>
                  </li>
                ))}
              </ul>
            </>
          )}
        </Loaded>
      )}
    </Page>
  );
}

function withMatches(name: string, text: string): ComponentChildren {
  const words = text.split(/\s+/).map((word) => word.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'));
  return name
    .split(new RegExp(`(${words.join('|')})`, 'i'))
    .map((piece, at) => (at % 2 === 1 ? <mark>{piece}</mark> : piece));
}

/** The arrow keys go through the box and the matches. */
function moveAmongLinks(event: KeyboardEvent): void {
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (!step) return;
  event.preventDefault();
  const stops = [...document.querySelectorAll<HTMLElement>('input[type=search], .found a')];
  stops[stops.indexOf(event.target as HTMLElement) + step]?.focus();
}

export function SearchBox(): VNode {
  const query = useQuery();
  const box = useRef<HTMLInputElement>(null);
  useEffect(() => {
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
    api<FoundTest[]>(href('/api/search', { q, limit: 1 })).then(
      ([first]) => first && address.value === asked && go(linkTo(new URLSearchParams(location.search), first)),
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
