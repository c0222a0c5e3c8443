import { type Commit, secondsOfUuid } from '@libs/domain/commits/commit';
import { commitName } from '@libs/domain/commits/references';
import { timeText } from '@libs/support/wording';
import { isRed, MARKS } from '../data/marks';
import { type Cell, cornersOf, type Dot, type Grid } from './grid';

export const SIZES = { column: 24, header: 78, row: 32, plot: 44 };

export interface Scene {
  grid: Grid;
  scrollLeft: number;
  width: number;
  rowHeight: number;
  commitAt: (uuid: number) => Commit | undefined;
  selection?: [from: Cell, to: Cell];
}

type Pen = CanvasRenderingContext2D;
type Colours = (name: string) => string;

export function visibleColumns({
  grid,
  scrollLeft,
  width,
}: Pick<Scene, 'grid' | 'scrollLeft' | 'width'>): [first: number, end: number] {
  // Slanted labels reach in from the left.
  return [
    Math.max(0, Math.floor(scrollLeft / SIZES.column) - 3),
    Math.min(grid.uuids.length, Math.ceil((scrollLeft + width) / SIZES.column)),
  ];
}

/** The canvas is only as wide as what is in sight, so a frame costs the same however long the history is. */
export function paintTimeline(canvas: HTMLCanvasElement, scene: Scene): void {
  const { grid, scrollLeft, width, rowHeight } = scene;
  const height = SIZES.header + grid.rows.length * rowHeight;
  // Browsers refuse a canvas much taller than this.
  const scale = Math.min(devicePixelRatio, 16_000 / height);
  const [pixelsAcross, pixelsDown] = [Math.round(width * scale), Math.round(height * scale)];
  if (canvas.width !== pixelsAcross || canvas.height !== pixelsDown)
    Object.assign(canvas, { width: pixelsAcross, height: pixelsDown });
  const pen = canvas.getContext('2d')!;
  pen.setTransform(scale, 0, 0, scale, 0, 0);
  pen.clearRect(0, 0, width, height);
  pen.translate(-scrollLeft, 0);
  const style = getComputedStyle(canvas);
  const palette = new Map<string, string>();
  const colour: Colours = (name) =>
    palette.get(name) ?? palette.set(name, style.getPropertyValue(`--${name}`)).get(name)!;

  paintSelection(pen, scene, colour);
  paintHeader(pen, scene, colour, height);
  const [first, end] = visibleColumns(scene);
  grid.rows.forEach((row, at) => {
    const top = SIZES.header + at * rowHeight;
    pen.fillStyle = colour('line');
    pen.fillRect(scrollLeft, top, width, 1);
    for (let column = first; column < end; column++) {
      const dot = row.dots.get(grid.uuids[column]!);
      if (!dot) continue;
      const x = (column + 0.5) * SIZES.column;
      pen.drawImage(
        spriteOf(dot, colour, scale),
        x - SIZES.column / 2,
        top + (SIZES.row - SIZES.column) / 2,
        SIZES.column,
        SIZES.column,
      );
      if (rowHeight === SIZES.row || dot.milliseconds === undefined) continue;
      const bar = Math.max(1, ((SIZES.plot - 6) * dot.milliseconds) / (row.longest || 1));
      pen.fillStyle = colour('plot');
      pen.fillRect(x - 7, top + rowHeight - 3 - bar, 14, bar);
    }
  });
}

function paintSelection(pen: Pen, { selection, rowHeight }: Scene, colour: Colours): void {
  if (!selection) return;
  const [first, last] = cornersOf(...selection);
  const box = (from: Cell, to: Cell): [number, number, number, number] => [
    from.column * SIZES.column,
    SIZES.header + from.row * rowHeight + 1,
    (to.column - from.column + 1) * SIZES.column,
    (to.row - from.row + 1) * rowHeight - 2,
  ];
  pen.fillStyle = colour('selected');
  pen.fillRect(...box(first, last));
  pen.strokeStyle = colour('link');
  pen.lineWidth = 2;
  pen.strokeRect(...box(selection[1], selection[1]));
}

function paintHeader(pen: Pen, scene: Scene, colour: Colours, height: number): void {
  const { grid, commitAt, scrollLeft } = scene;
  const dayOf = (column: number): string => timeText(secondsOfUuid(grid.uuids[column] ?? 0)).slice(0, 10);
  const [first, end] = visibleColumns(scene);
  const leftmost = Math.floor(scrollLeft / SIZES.column);
  pen.font = '11px system-ui, sans-serif';
  for (let column = first, freeFrom = 0; column < end; column++) {
    const x = column * SIZES.column;
    const startsDay = column > 0 && dayOf(column) !== dayOf(column - 1);
    pen.fillStyle = colour('line');
    if (startsDay) pen.fillRect(x, SIZES.header, 1, height);
    pen.fillStyle = colour('text');
    if (column === leftmost || (startsDay && column > leftmost && x >= freeFrom)) {
      const left = Math.max(x, scrollLeft) + 4;
      pen.fillText(dayOf(column), left, 14);
      freeFrom = left + 72;
    }
    const commit = commitAt(grid.uuids[column]!);
    if (!commit) continue;
    pen.save();
    pen.fillStyle = colour('quiet');
    pen.translate(x + SIZES.column / 2, SIZES.header - 4);
    pen.rotate(-Math.PI / 4);
    pen.fillText(commitName(commit), 0, 0, 72);
    pen.restore();
  }
}

const sprites = new Map<string, HTMLCanvasElement>();

/** Copying a small picture is several times quicker than drawing its shape and text again. */
function spriteOf({ mark, text = MARKS[mark].sign }: Dot<unknown>, colour: Colours, scale: number): HTMLCanvasElement {
  const key = `${mark} ${text} ${colour(mark)} ${scale}`;
  if (sprites.has(key)) return sprites.get(key)!;
  const size = Math.ceil(SIZES.column * scale);
  const sprite = Object.assign(document.createElement('canvas'), { width: size, height: size });
  const pen = sprite.getContext('2d')!;
  pen.setTransform(size / SIZES.column, 0, 0, size / SIZES.column, size / 2, size / 2);
  pen.fillStyle = pen.strokeStyle = colour(mark);
  pen.lineWidth = 1.5;
  if (mark === 'failure') pen.roundRect(-10, -10, 20, 20, 3);
  else if (mark === 'crash') pen.roundRect(-10, -10, 20, 20, [9, 0]);
  else if (mark === 'skipped') pen.rect(-7.5, -7.5, 15, 15);
  else pen.arc(0, 0, mark === 'pass' ? 5 : mark === 'timeout' ? 10.5 : 8, 0, 2 * Math.PI);
  if (mark === 'pass' || isRed(mark)) pen.fill();
  else pen.stroke();
  pen.fillStyle = colour(isRed(mark) ? 'surface' : mark);
  pen.font = `bold ${text.length > 2 ? 9 : 12}px system-ui, sans-serif`;
  pen.textAlign = 'center';
  pen.fillText(text, 0, 4, 18);
  return sprites.set(key, sprite).get(key)!;
}
