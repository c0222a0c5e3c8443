import type { VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { commitName } from '@libs/domain/commits/references';
import { configurationText } from '@libs/domain/configurations/configuration';
import { useCommits } from '../data/use-commits';
import { subjectOf } from '../parts/commit-links';
import { millisecondsText } from '../parts/result-labels';
import { type Cell, dotAt, type Grid, nearestDot } from './grid';
import { paintTimeline, SIZES, visibleColumns } from './paint';

interface TimelineCanvasProps {
  label: string;
  grid: Grid;
  plotsDurations: boolean;
  selection?: [from: Cell, to: Cell];
  onSelect: (cell: Cell, extend: boolean) => void;
  describe: (cell: Cell) => string;
}

const STEPS: Record<string, [rows: number, columns: number]> = {
  ArrowLeft: [0, -1],
  ArrowRight: [0, 1],
  ArrowUp: [-1, 0],
  ArrowDown: [1, 0],
  PageUp: [0, -30],
  PageDown: [0, 30],
  Home: [0, -Infinity],
  End: [0, Infinity],
};

/** Commits are asked for in pages, so that scrolling seldom needs a request. */
const COLUMNS_PER_PAGE = 100;

export function TimelineCanvas({
  label,
  grid,
  plotsDurations,
  selection,
  onSelect,
  describe,
}: TimelineCanvasProps): VNode {
  const scroller = useRef<HTMLDivElement>(null);
  const canvas = useRef<HTMLCanvasElement>(null);
  const [view, setView] = useState({ scrollLeft: 0, width: 0 });
  const rowHeight = SIZES.row + (plotsDurations ? SIZES.plot : 0);
  const height = SIZES.header + grid.rows.length * rowHeight;
  const [first, end] = visibleColumns({ grid, ...view });
  const commitAt = useCommits(
    view.width === 0
      ? []
      : grid.uuids.slice(first - (first % COLUMNS_PER_PAGE), end - (end % COLUMNS_PER_PAGE) + COLUMNS_PER_PAGE),
  );

  const measure = (): void =>
    setView({ scrollLeft: scroller.current!.scrollLeft, width: scroller.current!.clientWidth });
  // It opens on the newest commit, and follows new ones unless a person has scrolled back.
  const isAtNewest = useRef(true);
  const follow = (): void => {
    if (isAtNewest.current) scroller.current!.scrollLeft = scroller.current!.scrollWidth;
    measure();
  };
  const scroll = (): void => {
    const { scrollLeft, scrollWidth, clientWidth } = scroller.current!;
    isAtNewest.current = scrollLeft + clientWidth > scrollWidth - SIZES.column;
    measure();
  };
  useLayoutEffect(follow, [grid.uuids.length]);
  useLayoutEffect(() => {
    const observer = new ResizeObserver(follow);
    const scheme = matchMedia('(prefers-color-scheme: dark)');
    observer.observe(scroller.current!);
    scheme.addEventListener('change', measure);
    return () => {
      observer.disconnect();
      scheme.removeEventListener('change', measure);
    };
  }, []);
  useLayoutEffect(() => paintTimeline(canvas.current!, { grid, ...view, rowHeight, commitAt, selection }));

  const cellAt = ({ offsetX, offsetY }: MouseEvent): Cell | undefined => {
    const cell = {
      row: Math.floor((offsetY - SIZES.header) / rowHeight),
      column: Math.floor((offsetX + view.scrollLeft) / SIZES.column),
    };
    return dotAt(grid, cell) && cell;
  };
  const click = (event: MouseEvent): void => {
    const cell = cellAt(event);
    if (cell) onSelect(cell, event.shiftKey);
  };
  const hover = (event: MouseEvent): void => {
    const cell = cellAt(event);
    const commit = cell && commitAt(grid.uuids[cell.column]!);
    canvas.current!.title = cell
      ? `${commit ? `${commitName(commit)} ${subjectOf(commit)}\n` : ''}${describe(cell)}`
      : '';
    canvas.current!.style.cursor = cell ? 'pointer' : '';
  };
  const press = (event: KeyboardEvent): void => {
    const step = STEPS[event.key];
    if (!step || event.altKey || event.metaKey) return;
    event.preventDefault();
    const from = selection?.[1];
    const wanted = from
      ? { row: from.row + step[0], column: from.column + step[1] }
      : {
          row: Math.max(
            0,
            grid.rows.findIndex(({ dots }) => dots.has(grid.uuids.at(-1)!)),
          ),
          column: grid.uuids.length - 1,
        };
    const cell = nearestDot(grid, wanted, step[1] < 0 ? -1 : 1);
    onSelect(cell, event.shiftKey);
    const left = cell.column * SIZES.column;
    scroller.current!.scrollLeft = Math.min(left, Math.max(view.scrollLeft, left + 3 * SIZES.column - view.width));
  };

  return (
    <div class="timeline">
      <ol style={{ paddingTop: `${SIZES.header}px` }} aria-label="Configurations">
        {grid.rows.map(({ configuration, longest }) => (
          <li style={{ height: `${rowHeight}px` }} title={configurationText(configuration)}>
            <span>{configurationText(configuration)}</span>
            {plotsDurations && (
              <small>{longest > 0 ? `Longest: ${millisecondsText(longest)}` : 'No durations were sent'}</small>
            )}
          </li>
        ))}
      </ol>
      <div
        ref={scroller}
        class="scroller"
        tabIndex={0}
        role="application"
        aria-label={`${label}. Arrow keys move between runs, and with Shift select several`}
        onScroll={scroll}
        onKeyDown={press}
      >
        <div style={{ width: `${Math.max(view.width, (grid.uuids.length + 2) * SIZES.column)}px` }}>
          <canvas
            ref={canvas}
            style={{ width: `${view.width}px`, height: `${height}px` }}
            onClick={click}
            onMouseMove={hover}
          />
        </div>
      </div>
    </div>
  );
}
