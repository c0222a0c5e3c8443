import type { ComponentChildren, VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { type Configuration, configurationText } from '@libs/domain/configurations/configuration';

export function Configurations({ of }: { of: readonly Configuration[] }): VNode {
  return (
    <Some of={of} first={3} class="chips">
      {(configuration) => <span class="chip">{configurationText(configuration)}</span>}
    </Some>
  );
}

/** A list that starts short. */
export function Some<Item>({
  of,
  first,
  class: style = 'plain',
  children,
}: {
  of: readonly Item[];
  first: number;
  class?: string;
  children: (item: Item) => ComponentChildren;
}): VNode {
  const [shown, more] = useFirst(of, first);
  return (
    <ul class={style}>
      {shown.map((item) => (
        <li>{children(item)}</li>
      ))}
      {more && <li>{more}</li>}
    </ul>
  );
}

/** The first items of a list, and a button for more if there are any. */
export function useFirst<Item>(items: readonly Item[], first: number): [shown: Item[], more?: VNode] {
  const [count, setCount] = useState(first);
  const left = items.length - count;
  if (left <= 1) return [[...items]];
  return [
    items.slice(0, count),
    <button class="link" onClick={() => setCount(Math.max(100, count * 4))}>
      Show more ({left.toLocaleString('en')} left)
    </button>,
  ];
}

export function DataTable<Item>({
  label,
  headings,
  of,
  first = 100,
  keyOf,
  children,
}: {
  label: string;
  headings: readonly string[];
  of: readonly Item[];
  first?: number;
  /** For rows with a state of their own, such as a form, which must follow them when the order changes. */
  keyOf?: (item: Item) => string;
  children: (item: Item) => ComponentChildren;
}): VNode {
  const [shown, more] = useFirst(of, first);
  const table = useRef<HTMLTableElement>(null);
  // On a phone the rows are stacked, and each cell shows its own heading.
  useLayoutEffect(() => {
    for (const cell of table.current!.querySelectorAll('td')) cell.dataset.heading = headings[cell.cellIndex];
  });
  return (
    <>
      <div class="table" tabIndex={0} role="group" aria-label={label}>
        <table ref={table}>
          <thead>
            <tr>
              {headings.map((heading) => (
                <th scope="col">{heading}</th>
              ))}
            </tr>
          </thead>
          <tbody>
            {shown.map((item) => (
              <tr key={keyOf?.(item)}>{children(item)}</tr>
            ))}
          </tbody>
        </table>
      </div>
      {more && <p>{more}</p>}
    </>
  );
}

export function Facts({ of }: { of: Record<string, ComponentChildren> }): VNode {
  return (
    <dl>
      {Object.entries(of)
        .filter(([, value]) => value)
        .map(([name, value]) => (
          <>
            <dt>{name}</dt>
            <dd>{value}</dd>
          </>
        ))}
    </dl>
  );
}
