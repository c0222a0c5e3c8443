import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type uPlot from 'uplot';
import type { PerformanceChange } from '@libs/api/measurements';
import { valueText } from '@libs/domain/measurements/measurement-text';
import { counted } from '@libs/support/wording';
import { go, useQuery, withQuery } from '../data/address';
import { useCommits } from '../data/use-commits';
import { CommitLine } from '../parts/commit-links';
import type { ChartData } from './chart-data';
import { Plot } from './plot';
import { COLOURS } from './plot-options';
import { fitted, panned, placeOf, scaled, type Zoom } from './zoom';

/** A commit is looked up only once the mouse has rested on it. */
const REST_MS = 120;

const MOVES: [title: string, move: (zoom: Zoom) => Zoom][] = [
  ['Zoom in', (zoom) => scaled(zoom, 1 / 2)],
  ['Zoom out', (zoom) => scaled(zoom, 2)],
  ['Older', (zoom) => panned(zoom, -1 / 2)],
  ['Newer', (zoom) => panned(zoom, 1 / 2)],
];

interface ChartProps {
  Library: typeof uPlot;
  data: ChartData;
  changes: readonly PerformanceChange[];
}

/** The zoom is in the address, as uuids, so that a link shows the same commits after more have come. */
export function Chart({ Library, data, changes }: ChartProps): VNode {
  const { uuids, unit, better } = data;
  const query = useQuery();
  const last = uuids.length - 1;
  const [from, to] = [Number(query.get('from_uuid')) || 0, Number(query.get('to_uuid')) || Infinity];
  const zoom = fitted([placeOf(uuids, from), placeOf(uuids, to)], uuids.length);
  const [pointed, setPointed] = useState(Infinity);
  const at = Math.min(Math.max(pointed, zoom[0]), zoom[1]);
  const setZoom = (wanted: Zoom): void => {
    const [start, end] = fitted(wanted, uuids.length).map(Math.round) as [number, number];
    go(withQuery({ from_uuid: start > 0 ? uuids[start] : undefined, to_uuid: end < last ? uuids[end] : undefined }));
  };
  return (
    <figure class="card chart">
      <figcaption class="row">
        <span>
          {unit && `In ${unit}. `}
          {better === 'lower' ? 'Lower' : 'Higher'} is better. Showing {(zoom[1] - zoom[0] + 1).toLocaleString('en')} of{' '}
          {counted(uuids.length, 'commit')}.
        </span>
        {MOVES.map(([title, move]) => (
          <button onClick={() => setZoom(move(zoom))}>{title}</button>
        ))}
        <button onClick={() => setZoom([0, last])}>Show all</button>
      </figcaption>
      <Plot
        Library={Library}
        data={data}
        changes={changes}
        zoom={zoom}
        pointed={at}
        onZoom={setZoom}
        onPoint={setPointed}
      />
      <input
        type="range"
        aria-label="Commit"
        min={zoom[0]}
        max={zoom[1]}
        value={at}
        onInput={(event) => setPointed(event.currentTarget.valueAsNumber)}
      />
      <Readings data={data} at={at} />
    </figure>
  );
}

/** The legend, with each configuration's value at one commit. */
function Readings({ data: { uuids, lines, unit }, at }: { data: ChartData; at: number }): VNode {
  const uuid = uuids[at]!;
  const [rested, setRested] = useState(uuid);
  useEffect(() => {
    const timer = setTimeout(() => setRested(uuid), REST_MS);
    return () => clearTimeout(timer);
  }, [uuid]);
  const commitAt = useCommits([rested]);
  return (
    <div class="readings">
      <p>
        <CommitLine commit={commitAt(uuid)} />
      </p>
      <ul class="plain">
        {lines.map(({ name, middle, low, high }, line) => (
          <li class={`line-${line % COLOURS}`}>
            {name}: {middle[at] === undefined ? 'no run' : <strong>{valueText(middle[at], unit)}</strong>}
            {low[at] !== high[at] && (
              <span class="quiet">
                {' '}
                ({valueText(low[at]!, '')} to {valueText(high[at]!, '')})
              </span>
            )}
          </li>
        ))}
      </ul>
    </div>
  );
}
