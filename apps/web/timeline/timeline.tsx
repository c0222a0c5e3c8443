import type { ComponentChildren, VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { BugSelection } from '@libs/api/bug-trackers';
import { type Configuration, configurationText } from '@libs/domain/configurations/configuration';
import { sumOf } from '@libs/support/collections';
import { counted } from '@libs/support/wording';
import { isOn, useQuery } from '../data/address';
import { useLinks } from '../data/links';
import { type MarkName, MARKS } from '../data/marks';
import { useCommits } from '../data/use-commits';
import { CommitLine } from '../parts/commit-links';
import { Choose, Tick } from '../parts/controls';
import { DraftBug } from '../parts/draft-bug';
import { RangeInputs } from '../parts/filters';
import { Mark } from '../parts/result-labels';
import { type Cell, cornersOf, type Dot, dotAt, type Grid, type TimelineRun } from './grid';
import { TimelineCanvas } from './timeline-canvas';

interface TimelineProps<Run> {
  suite: string;
  test?: string;
  grid: Grid<Run>;
  hidesExpected: boolean;
  marks: readonly MarkName[];
  outcomeOf: (run: Run) => string;
  /** What to show of the dot that is picked. */
  details: (runs: Run[], configuration: Configuration) => ComponentChildren;
}

/** By what it shows, so that it stays on its run when new ones come in. */
interface Anchor {
  configuration: string;
  uuid: number;
}

const FEW_ROWS = 8;
const MOST_RUNS_IN_BUG_ROW = 500;

export function Timeline<Run extends TimelineRun>({
  suite,
  test,
  grid,
  hidesExpected,
  marks,
  outcomeOf,
  details,
}: TimelineProps<Run>): VNode {
  const [anchors, setAnchors] = useState<Anchor[]>([]);
  const rowKeys = grid.rows.map(({ configuration }) => JSON.stringify(configuration));
  const cells = anchors.map(({ configuration, uuid }) => ({
    row: rowKeys.indexOf(configuration),
    column: grid.uuids.indexOf(uuid),
  }));
  const selection = cells.length > 0 && cells.every((cell) => dotAt(grid, cell)) ? (cells as [Cell, Cell]) : undefined;
  const select = ({ row, column }: Cell, extend: boolean): void => {
    const anchor = { configuration: rowKeys[row]!, uuid: grid.uuids[column]! };
    setAnchors([extend && selection ? anchors[0]! : anchor, anchor]);
  };
  const commitAt = useCommits(anchors.map(({ uuid }) => uuid));
  const { runLink } = useLinks();
  const plotsDurations = isOn(useQuery(), 'durations');

  const describeSelection = ([from, to]: [Cell, Cell]): VNode => {
    const { runs, mark } = dotAt(grid, to)!;
    const [{ configuration }, uuid] = [grid.rows[to.row]!, grid.uuids[to.column]!];
    const selected = selectedDotsOf(grid, from, to);
    const selectedRows = bugRowsOf(selected);
    const count = sumOf(
      selected.flatMap(({ dots }) => dots),
      (dot) => dot.count ?? dot.runs.length,
    );
    return (
      <>
        <p>
          <Mark name={mark} /> <strong>{configurationText(configuration)}</strong> at{' '}
          <CommitLine commit={commitAt(uuid)} />
        </p>
        {details(runs, configuration)}
        <p class="row">
          <a class="button" href={runLink(suite, configuration, uuid)}>
            Investigate this commit
          </a>
          {selectedRows.length > 0 && (
            <DraftBug selection={{ suite, test, willFilterExpected: hidesExpected, selectedRows }} />
          )}
          <span class="quiet">{counted(count, 'run')} selected</span>
        </p>
      </>
    );
  };

  return (
    <div class="card flush">
      <TimelineCanvas
        label={`Timeline of ${test ?? suite}`}
        grid={grid}
        plotsDurations={plotsDurations}
        selection={selection}
        onSelect={select}
        describe={(cell) => dotAt(grid, cell)!.runs.map(outcomeOf).join('\n')}
      />
      <p class="legend">
        {marks.map((mark) => (
          <span>
            <Mark name={mark} /> {MARKS[mark].title}
          </span>
        ))}
        <span>Newest on the right. Pick a dot; hold Shift for several.</span>
      </p>
      <div class={grid.rows.length > FEW_ROWS ? 'selection pinned' : 'selection'} role="status">
        {selection && describeSelection(selection)}
      </div>
    </div>
  );
}

interface SelectedDots {
  configuration: Configuration;
  dots: Dot<TimelineRun>[];
}

function selectedDotsOf(grid: Grid, from: Cell, to: Cell): SelectedDots[] {
  const [first, last] = cornersOf(from, to);
  const uuids = grid.uuids.slice(first.column, last.column + 1);
  return grid.rows
    .slice(first.row, last.row + 1)
    .map(({ configuration, dots }) => ({ configuration, dots: uuids.flatMap((uuid) => dots.get(uuid) ?? []) }));
}

/** Without the skips, which a draft would take for passes. */
function bugRowsOf(selected: readonly SelectedDots[]): BugSelection['selectedRows'] {
  return selected
    .map(({ configuration, dots }) => ({
      config: configuration,
      results: dots.flatMap(({ mark, runs }) => (mark === 'skipped' ? [] : runs)).slice(-MOST_RUNS_IN_BUG_ROW),
    }))
    .filter(({ results }) => results.length > 0);
}

export function TimelineControls({
  limit,
  counts,
  hidesExpected,
}: {
  limit: number;
  counts: 'Runs' | 'Commits';
  hidesExpected: boolean;
}): VNode {
  return (
    <>
      <RangeInputs />
      <Choose
        name="limit"
        label={counts}
        any={limit.toLocaleString('en')}
        options={[100, 1000, 5000, 50_000]
          .filter((count) => count !== limit)
          .map((count) => [String(count), count.toLocaleString('en')])}
      />
      <Tick name="unexpected" label="Hide expected failures" byDefault={hidesExpected} />
      <Tick name="durations" label="Plot durations" />
    </>
  );
}
