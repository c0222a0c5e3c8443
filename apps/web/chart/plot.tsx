import type { VNode } from 'preact';
import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import type uPlot from 'uplot';
import type { PerformanceChange } from '@libs/api/measurements';
import type { ChartData } from './chart-data';
import { HEIGHT, plotData, plotOptions } from './plot-options';
import { fitted, panned, type Zoom } from './zoom';

interface PlotProps {
  Library: typeof uPlot;
  data: ChartData;
  changes: readonly PerformanceChange[];
  zoom: Zoom;
  /** The x that the cursor's line stands at. */
  pointed: number;
  onZoom: (zoom: Zoom) => void;
  onPoint: (at: number) => void;
}

/** The canvas. Dragging zooms, and dragging with Shift pans. */
export function Plot(props: PlotProps): VNode {
  const { Library, data, changes, zoom, pointed } = props;
  const element = useRef<HTMLDivElement>(null);
  const plot = useRef<uPlot>(null);
  const latest = useRef(props);
  latest.current = props;
  const [schemeChanges, setSchemeChanges] = useState(0);
  // Half a commit on each side, so that the outer points are whole.
  const show = ([from, to]: Zoom): void => plot.current!.setScale('x', { min: from - 0.5, max: to + 0.5 });

  useLayoutEffect(() => {
    const holder = element.current!;
    const options = plotOptions(holder, data, changes, {
      setCursor: [({ cursor: { idx } }) => typeof idx === 'number' && latest.current.onPoint(idx)],
      setSelect: [
        (own) => {
          const { left, width } = own.select;
          own.setSelect({ left: 0, top: 0, width: 0, height: 0 }, false);
          if (width > 0) latest.current.onZoom([own.posToVal(left, 'x'), own.posToVal(left + width, 'x')]);
        },
      ],
    });
    const own = (plot.current = new Library(options, plotData(data), holder));
    show(latest.current.zoom);
    const stop = new AbortController();
    const { signal } = stop;
    matchMedia('(prefers-color-scheme: dark)').addEventListener('change', () => setSchemeChanges(schemeChanges + 1), {
      signal,
    });
    const observer = new ResizeObserver(() => own.setSize({ width: holder.clientWidth, height: HEIGHT }));
    observer.observe(holder);
    holder.addEventListener('mousedown', (event) => event.shiftKey && pan(event, signal), { signal, capture: true });
    return () => {
      stop.abort();
      observer.disconnect();
      own.destroy();
    };
  }, [data, changes, schemeChanges]);
  useLayoutEffect(() => show(zoom), [...zoom]);
  useEffect(() => {
    const own = plot.current!;
    // Where the mouse has moved it, it is there already.
    if (own.cursor.idx !== pointed) own.setCursor({ left: own.valToPos(pointed, 'x'), top: 0 }, false);
  }, [pointed]);

  /** Only the canvas follows the mouse. The address changes when it is let go. */
  function pan(down: MouseEvent, destroyed: AbortSignal): void {
    down.stopPropagation();
    down.preventDefault();
    const [start, width] = [latest.current.zoom, plot.current!.over.clientWidth];
    const zoomAt = ({ clientX }: MouseEvent): Zoom =>
      fitted(panned(start, (down.clientX - clientX) / width), data.uuids.length);
    const released = new AbortController();
    const signal = AbortSignal.any([destroyed, released.signal]);
    addEventListener('mousemove', (event) => show(zoomAt(event)), { signal });
    addEventListener(
      'mouseup',
      (event) => {
        released.abort();
        latest.current.onZoom(zoomAt(event));
      },
      { signal },
    );
  }

  return <div class="plot" ref={element} />;
}
