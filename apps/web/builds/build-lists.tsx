import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { type BuildReport, type ClangLists, reportOf, type ReportRow } from '@libs/analysis/build-times/build-report';
import { microsecondsText } from '@libs/analysis/build-times/build-wording';
import { baseName, type BuildProfile, type Chain } from '@libs/domain/build-times/build-profile';
import { counted } from '@libs/support/wording';
import { LongName, PathName, shortened } from './names';
import { seriesByName, type SeriesName } from './series-names';
import { type TimeList, TimeTables } from './time-table';

const MOST_ROWS = 400;
const OVERLAPS = 'Rows overlap, so they do not add up.';

type LinkOf = (part: 'files' | 'headers' | 'phases', name: string) => string | undefined;

interface BuildListsProps {
  profile: BuildProfile;
  series: readonly SeriesName[];
  chartLink: (series: SeriesName) => string;
}

export function BuildLists({ profile, series, chartLink }: BuildListsProps): VNode {
  const report = useMemo(() => reportOf(profile, MOST_ROWS), [profile]);
  const named = useMemo(() => seriesByName(profile, series), [profile, series]);
  const linkOf: LinkOf = (part, name) => {
    const own = named[part].get(name);
    return own && chartLink(own);
  };
  const scripts = report.needless_scripts;
  return (
    <>
      {scripts && (
        <p class="headline amber">
          Nothing had changed, but {counted(scripts.tasks, 'script')} ran for {microsecondsText(scripts.ms * 1000)}. A
          Run Script phase runs every time unless it lists its input and output files.
        </p>
      )}
      <div class="build-lists">
        <ClangTables report={report} linkOf={linkOf} />
        <StepTables report={report} />
        <PhaseTable report={report} linkOf={linkOf} />
      </div>
    </>
  );
}

function ClangTables({ report, linkOf }: { report: BuildReport; linkOf: LinkOf }): VNode {
  const listsOf = (
    nameOf: (row: ReportRow) => VNode,
    ...lists: [key: keyof ClangLists, title: string, remark: string][]
  ): TimeList[] =>
    lists.map(([key, title, remark]) => ({
      title,
      remark,
      rows: (report[key] ?? []).filter(({ us }) => us > 0).map((row) => ({ ...row, name: nameOf(row) })),
    }));
  const files = listsOf(
    ({ path }) => <PathName path={path!} link={linkOf('files', path!)} />,
    ['files', 'In all', 'Each whole compile. Shares are of the compile time.'],
    ['files_by_frontend', 'Frontend', 'Parsing, and instantiating templates.'],
    ['files_by_backend', 'Backend', 'Optimising, and generating code.'],
  );
  const headers = listsOf(
    ({ name, chains }) => (
      <>
        <PathName path={name} link={linkOf('headers', name)} />
        {chains?.some(({ through }) => through.length > 0) && <Chains key={name} chains={chains} />}
      </>
    ),
    ['all_headers', 'In all', `Each with all that it includes. ${OVERLAPS}`],
    ['headers_by_self_time', 'Self time', 'Each without what it includes.'],
    ['direct_headers', 'Direct', `Those that a source includes itself. ${OVERLAPS}`],
  );
  const templates = listsOf(
    ({ name }) => <LongName name={name} />,
    ['templates', 'In all', `Each with the instantiations that it causes. ${OVERLAPS}`],
    ['templates_by_self_time', 'Self time', 'Each without the instantiations that it causes.'],
    ['template_sets', 'Sets', `Each template with any arguments. ${OVERLAPS}`],
  );
  const functions = listsOf(
    ({ name, path }) => (
      <>
        <LongName name={name} /> <span class="test quiet">in {shortened(baseName(path!))}</span>
      </>
    ),
    ['functions', 'In all', "The backend's time for each."],
  );
  return (
    <>
      <TimeTables title="Files" noun="File" lists={files} />
      <TimeTables title="Headers" noun="Header" counts="Included" lists={headers} />
      <TimeTables title="Templates" noun="Template" counts="Count" lists={templates} />
      <TimeTables title="Functions" noun="Function" lists={functions} />
    </>
  );
}

function Chains({ chains }: { chains: readonly Chain[] }): VNode {
  return (
    <details class="chains quiet">
      <summary>Brought in by</summary>
      <ul class="plain">
        {chains.map(({ through, us, count }) => (
          <li>
            <span class="test">{['a source', ...through.map((path) => shortened(baseName(path)))].join(' › ')}</span>:{' '}
            {counted(count, 'time')}, {microsecondsText(us)}
          </li>
        ))}
      </ul>
    </details>
  );
}

function StepTables({ report: { slowest_steps = [], idle_steps = [] } }: { report: BuildReport }): VNode {
  const tableOf = (title: string, remark: string, steps: typeof idle_steps, key: 'ms' | 'idle_ms'): VNode => {
    const rows = steps.map((step) => ({
      name: <PathName path={step.name} />,
      us: step[key] * 1000,
      share: step.share,
    }));
    return <TimeTables title={title} noun="Step" lists={[{ title, remark, rows }]} />;
  };
  return (
    <>
      {tableOf('Slowest steps', 'Shares are of the summed time.', slowest_steps, 'ms')}
      {tableOf(
        'Idle steps',
        'For how long the machine was mostly idle during each. Shares are of the wall time.',
        idle_steps,
        'idle_ms',
      )}
    </>
  );
}

function PhaseTable({ report: { phases = [] }, linkOf }: { report: BuildReport; linkOf: LinkOf }): VNode {
  const rows = phases.map(({ name, ms, share, tasks }) => ({
    name: <PathName path={name} link={linkOf('phases', name)} />,
    us: ms * 1000,
    share,
    count: tasks,
  }));
  const remark = 'Each sums tasks that may have run in parallel.';
  return <TimeTables title="Xcode's phases" noun="Phase" counts="Tasks" lists={[{ title: 'In all', remark, rows }]} />;
}
