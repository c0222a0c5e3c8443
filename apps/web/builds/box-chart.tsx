import type { ComponentChildren, VNode } from 'preact';
import { useMemo, useRef, useState } from 'preact/hooks';
import {
  type Box,
  boxAfterKey,
  distanceTo,
  nearestIn,
  outlineOf,
  type PlacedBox,
  placeOf,
  type Range,
  rowsIn,
  type Tone,
  WIDTH,
} from './boxes';

const PIXELS = { row: 22, labelledRow: 14, chart: 520 };
const LABELLED_WIDTH = 25;
/** A pointer this near to a box is on it, or a narrow one could not be hit. */
const REACH = 3;

interface BoxChartProps<Own extends Box> {
  label: string;
  boxes: readonly Own[];
  whole: Range;
  /** What each colour means. */
  tones: Partial<Record<Tone, string>>;
  /** Stretches to shade behind the boxes. */
  bands?: readonly Range[];
  /** Gives the chart an axis. */
  tickText?: (at: number) => string;
  zoomOf: (box: Own) => Range;
  details: (box: Own) => ComponentChildren;
}

/** Boxes in rows, to point at and zoom into: the flame chart and the timeline of steps. */
export function BoxChart<Own extends Box>(props: BoxChartProps<Own>): VNode {
  const { label, boxes, whole, tones, bands, tickText, zoomOf, details } = props;
  const [zoom, setZoom] = useState<Range>();
  const [current, setCurrent] = useState<Own>();
  const area = useRef<HTMLDivElement>(null);
  const view = zoom ?? whole;
  const rows = useMemo(() => rowsIn(boxes, view), [boxes, ...view]);
  const rowPixels = Math.min(PIXELS.row, PIXELS.chart / rows.length);
  // Kept, so that moving the pointer draws only the outline.
  const drawing = useMemo(
    () => (
      <>
        <svg viewBox={`0 0 ${WIDTH} ${rows.length}`} preserveAspectRatio="none" aria-hidden="true">
          <path class="band" d={bandsOutline(bands ?? [], view, rows.length)} />
          {(Object.keys(tones) as Tone[]).map((tone) => (
            <path class={`tone-${tone}`} d={outlineOf(rows, tone)} />
          ))}
        </svg>
        {rowPixels >= PIXELS.labelledRow && <Labels rows={rows} rowPixels={rowPixels} />}
      </>
    ),
    [rows, bands],
  );

  const boxUnder = ({ clientX, clientY }: MouseEvent): Own | undefined => {
    const { left, top, width } = area.current!.getBoundingClientRect();
    const [row, x] = [rows[Math.floor((clientY - top) / rowPixels)], ((clientX - left) / width) * WIDTH];
    const nearest = row && nearestIn(row, x);
    return nearest && distanceTo(nearest, x) <= REACH ? nearest.box : undefined;
  };
  const zoomTo = (box: Own | undefined): void => {
    setCurrent(box);
    if (box) setZoom(zoomOf(box));
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.altKey || event.ctrlKey || event.metaKey) return;
    const next = boxAfterKey(rows, current, event.key);
    if (next) setCurrent(next);
    else if (event.key === 'Enter') zoomTo(current);
    else if (event.key === 'Escape') setZoom(undefined);
    else return;
    event.preventDefault();
  };
  const y = rows.findIndex(([first]) => first!.box.row === current?.row);
  const outlined = rows[y]?.find(({ box }) => box === current);

  return (
    <div class="card box-chart">
      <header>
        <div class="box-details" aria-live="polite">
          {current ? (
            details(current)
          ) : (
            <span class="quiet">Point at a box, or use the arrow keys. A click or Enter zooms in.</span>
          )}
        </div>
        <button disabled={!zoom} onClick={() => setZoom(undefined)}>
          Zoom out
        </button>
      </header>
      <div
        ref={area}
        class="boxes"
        style={{ height: `${rows.length * rowPixels}px` }}
        role="application"
        aria-label={label}
        tabIndex={0}
        onMouseMove={(event) => setCurrent(boxUnder(event) ?? current)}
        onClick={(event) => zoomTo(boxUnder(event))}
        onKeyDown={onKeyDown}
      >
        {drawing}
        {outlined && <div class="outline" style={styleOf(outlined, y, rowPixels)} />}
      </div>
      {tickText && (
        <div class="ticks quiet" aria-hidden="true">
          {[0, 0.25, 0.5, 0.75, 1].map((part) => (
            <span>{tickText(view[0] + part * (view[1] - view[0]))}</span>
          ))}
        </div>
      )}
      <p class="row quiet">
        {Object.entries(tones).map(([tone, text]) => (
          <span class={`key tone-${tone}`}>{text}</span>
        ))}
      </p>
    </div>
  );
}

function Labels({ rows, rowPixels }: { rows: readonly PlacedBox[][]; rowPixels: number }): VNode {
  return (
    <div aria-hidden="true">
      {rows.flatMap((row, y) =>
        row
          .filter(({ width }) => width >= LABELLED_WIDTH)
          .map((placed) => (
            <div class="box-label" style={styleOf(placed, y, rowPixels)}>
              <span>{placed.box.label}</span>
            </div>
          )),
      )}
    </div>
  );
}

function styleOf({ x, width }: PlacedBox, y: number, rowPixels: number): Record<string, string> {
  return {
    left: `${(100 * x) / WIDTH}%`,
    width: `${(100 * width) / WIDTH}%`,
    top: `${y * rowPixels}px`,
    height: `${0.92 * rowPixels}px`,
  };
}

function bandsOutline(bands: readonly Range[], view: Range, rows: number): string {
  return bands
    .map((band) => placeOf(band, view))
    .map(({ x, width }) => (width >= 0.5 ? `M${x} 0h${width}V${rows}H${x}z` : ''))
    .join('');
}
