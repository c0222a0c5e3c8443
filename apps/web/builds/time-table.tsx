import type { ComponentChildren, VNode } from 'preact';
import { useState } from 'preact/hooks';
import { microsecondsText, shareText } from '@libs/analysis/build-times/build-wording';
import { DataTable } from '../parts/lists';

export interface TimeRow {
  name: ComponentChildren;
  us: number;
  share: number;
  count?: number;
}

export interface TimeList {
  /** On the button that shows it. */
  title: string;
  /** What its times and shares are. */
  remark: string;
  rows: TimeRow[];
}

interface TimeTablesProps {
  title: string;
  /** The headings of the names and of the counts. */
  noun: string;
  counts?: string;
  lists: readonly TimeList[];
}

/** One of some lists of the same things, slowest first. */
export function TimeTables({ title, noun, counts, lists }: TimeTablesProps): VNode | null {
  const [chosen, setChosen] = useState(0);
  const filled = lists.filter(({ rows }) => rows.length > 0);
  const list = filled[chosen];
  if (!list) return null;
  return (
    <section class="times">
      <header class="row">
        <h2>{title}</h2>
        {filled.length > 1 &&
          filled.map((one, at) => (
            <button aria-pressed={at === chosen} onClick={() => setChosen(at)}>
              {one.title}
            </button>
          ))}
      </header>
      <p class="quiet">{list.remark}</p>
      <DataTable label={title} headings={[noun, 'Time', 'Share', ...(counts ? [counts] : [])]} of={list.rows} first={8}>
        {({ name, us, share, count }) => (
          <>
            <th scope="row">{name}</th>
            <td class="number">{microsecondsText(us)}</td>
            <td>
              {shareText(share)}
              <div class="share" style={{ '--share': shareText(share) }} />
            </td>
            {counts && <td>{count?.toLocaleString('en')}</td>}
          </>
        )}
      </DataTable>
    </section>
  );
}
