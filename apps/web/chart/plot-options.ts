import type uPlot from 'uplot';
import type { PerformanceChange } from '@libs/api/measurements';
import { secondsOfUuid } from '@libs/domain/commits/commit';
import { timeText } from '@libs/support/wording';
import type { ChartData } from './chart-data';
import { placeOf } from './zoom';

export const HEIGHT = 340;
/** As many as chart.css has. */
export const COLOURS = 8;
const BAND_OPACITY = '30';
const LEAST_MARK_PIXELS = 3;
/** Half of the first date hangs under it. */
const LEAST_AXIS_PIXELS = 60;
const DIGIT_PIXELS = 8;

/** Each line's low, high and middle, after the x values. */
export function plotData({ uuids, lines }: ChartData): uPlot.AlignedData {
  return [uuids.map((_, at) => at), ...lines.flatMap(({ low, high, middle }) => [low, high, middle])];
}

export function plotOptions(
  element: HTMLElement,
  { uuids, lines }: ChartData,
  changes: readonly PerformanceChange[],
  hooks: uPlot.Hooks.Arrays,
): uPlot.Options {
  const style = getComputedStyle(element);
  const colour = (name: string): string => style.getPropertyValue(`--${name}`);
  const lineColour = (at: number): string => colour(`line-${at % COLOURS}`);
  const axis = { stroke: colour('quiet'), grid: { stroke: colour('line'), width: 1 }, ticks: { show: false } };
  const edge = { points: { show: false }, width: 0 };
  const marks = changes.map(({ good_uuid, bad_uuid, kind, status }) => ({
    from: placeOf(uuids, good_uuid),
    to: placeOf(uuids, bad_uuid),
    fill: colour(status !== 'open' ? 'edge' : kind === 'regression' ? 'failure' : 'pass'),
  }));
  const dayOf = (x: number): string => (uuids[x] ? timeText(secondsOfUuid(uuids[x])).slice(0, 16) : '');
  return {
    width: element.clientWidth,
    height: HEIGHT,
    legend: { show: false },
    cursor: { y: false, points: { show: false }, drag: { setScale: false }, bind: { dblclick: () => null } },
    scales: { x: { time: false } },
    axes: [
      { ...axis, space: 130, values: (_, places) => places.map(dayOf) },
      { ...axis, values: (_, values) => values.map(tickText), size: (_, texts) => widthFor(texts) },
    ],
    series: [
      {},
      ...lines.flatMap((_, at) => [edge, edge, { stroke: lineColour(at), points: { fill: lineColour(at) } }]),
    ],
    bands: lines.map((_, at) => ({ series: [3 * at + 2, 3 * at + 1], fill: lineColour(at) + BAND_OPACITY })),
    hooks: { ...hooks, drawAxes: [(plot) => paintMarks(plot, marks)] },
  };
}

/** With all its digits, since the ticks of a quiet series differ only in the last ones. */
function tickText(value: number): string {
  return value.toLocaleString('en', { maximumSignificantDigits: 12 });
}

/** There are no texts before the first drawing. */
function widthFor(texts: string[] | null): number {
  return Math.max(LEAST_AXIS_PIXELS, ...(texts ?? []).map(({ length }) => (length + 2) * DIGIT_PIXELS));
}

/** A stripe over the commits between which each change happened. */
function paintMarks(plot: uPlot, marks: readonly { from: number; to: number; fill: string }[]): void {
  const { ctx, bbox } = plot;
  ctx.save();
  ctx.beginPath();
  ctx.rect(bbox.left, bbox.top, bbox.width, bbox.height);
  ctx.clip();
  ctx.globalAlpha = 0.3;
  for (const { from, to, fill } of marks) {
    if (from === to) continue;
    const [left, right] = [plot.valToPos(from, 'x', true), plot.valToPos(to, 'x', true)];
    ctx.fillStyle = fill;
    ctx.fillRect(left, bbox.top, Math.max(right - left, LEAST_MARK_PIXELS), bbox.height);
  }
  ctx.restore();
}
