import { sumOf } from '@libs/support/collections';

/** A chart of boxes in rows is this wide, whatever its size on the screen. */
export const WIDTH = 1000;
/** A row with less than this in it looks empty. */
const VISIBLE_WIDTH = 3;

export type Range = readonly [from: number, to: number];
export type Tone = 'plain' | 'muted' | 'idle' | 'blamed';

export interface Box {
  row: number;
  from: number;
  to: number;
  label: string;
  tone: Tone;
}

export interface PlacedBox<Own extends Box = Box> {
  box: Own;
  x: number;
  width: number;
}

/** The part of a range that is in view. Its width is 0 or less if there is none. */
export function placeOf([from, to]: Range, [start, end]: Range): { x: number; width: number } {
  const scale = WIDTH / Math.max(1, end - start);
  const x = (Math.max(from, start) - start) * scale;
  return { x, width: (Math.min(to, end) - start) * scale - x };
}

/** The boxes in view, in rows from the top, and each row from the left. The last rows are left out until a zoom makes them visible. */
export function rowsIn<Own extends Box>(boxes: readonly Own[], view: Range): PlacedBox<Own>[][] {
  const rows: PlacedBox<Own>[][] = [];
  const placed = boxes.map((box) => ({ box, ...placeOf([box.from, box.to], view) })).filter(({ width }) => width > 0);
  for (const one of placed.sort((a, b) => a.box.row - b.box.row || a.x - b.x)) {
    if (rows.at(-1)?.[0]!.box.row === one.box.row) rows.at(-1)!.push(one);
    else rows.push([one]);
  }
  const last = rows.findLastIndex((row) => sumOf(row, ({ width }) => width) >= VISIBLE_WIDTH);
  return last < 0 ? rows : rows.slice(0, last + 1);
}

/** An SVG path for all boxes of a tone. Neighbours too narrow to tell apart become one, which keeps a large build quick. */
export function outlineOf(rows: readonly PlacedBox[][], tone: Tone): string {
  const outlines = rows.flatMap((row, y) => {
    const runs: { x: number; end: number; isOpen: boolean }[] = [];
    for (const { x, width } of row.filter(({ box }) => box.tone === tone)) {
      const [last, isNarrow] = [runs.at(-1), width < 2];
      if (isNarrow && last?.isOpen && x - last.end < 0.5) last.end = x + width;
      else runs.push({ x, end: x + (isNarrow ? width : width - 0.8), isOpen: isNarrow });
    }
    return runs.map(({ x, end }) => `M${x.toFixed(1)} ${y}H${Math.max(end, x + 0.2).toFixed(1)}v.92H${x.toFixed(1)}z`);
  });
  return outlines.join('');
}

export const distanceTo = ({ x, width }: PlacedBox, at: number): number => Math.max(x - at, at - x - width, 0);

export function nearestIn<Own extends Box>(row: readonly PlacedBox<Own>[], at: number): PlacedBox<Own> {
  return row.reduce((best, one) => (distanceTo(one, at) < distanceTo(best, at) ? one : best));
}

/** Where a key leads from a box, or undefined if it is no key to move by. */
export function boxAfterKey<Own extends Box>(
  rows: readonly PlacedBox<Own>[][],
  current: Own | undefined,
  key: string,
): Own | undefined {
  if (!/^(Arrow|Home$|End$)/.test(key)) return undefined;
  const y = rows.findIndex(([first]) => first!.box.row === current?.row);
  const row = rows[y] ?? [];
  const at = row.findIndex(({ box }) => box === current);
  if (at < 0) return rows[0]?.[0]!.box;
  const inRow = (other?: PlacedBox<Own>[]): PlacedBox<Own> | undefined => other && nearestIn(other, row[at]!.x + 0.01);
  const moves: Record<string, PlacedBox<Own> | undefined> = {
    ArrowLeft: row[at - 1],
    ArrowRight: row[at + 1],
    ArrowUp: inRow(rows[y - 1]),
    ArrowDown: inRow(rows[y + 1]),
    Home: row[0],
    End: row.at(-1),
  };
  return moves[key]?.box ?? current;
}
