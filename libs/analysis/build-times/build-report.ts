import {
  baseName,
  type BuildProfile,
  type Chain,
  type ClangProfile,
  type Header,
  type NinjaProfile,
  type ScheduledStep,
  type Template,
  type XcodePhase,
  type XcodeProfile,
} from '@libs/domain/build-times/build-profile';
import { sumOf } from '@libs/support/collections';
import { type BuildTotals, hadNoChange, parallelismOf, totalsOf } from './build-totals';

/** Times include children, so the rows of a list overlap and must not be added up. */
export interface ReportRow {
  name: string;
  us: number;
  /** Of the compile time. */
  share: number;
  count?: number;
  self_us?: number;
  /** Of a source file, or of the one that a function is in. */
  path?: string;
  chains?: Chain[];
}

export const CLANG_LISTS = {
  files: 'Files',
  files_by_frontend: 'Files, by frontend time',
  files_by_backend: 'Files, by backend time',
  direct_headers: 'Headers that a source includes',
  all_headers: 'All headers',
  headers_by_self_time: 'Headers, by self time',
  templates: 'Templates',
  templates_by_self_time: 'Templates, by self time',
  template_sets: 'Template sets',
  functions: 'Functions',
} as const;
export type ClangLists = Record<keyof typeof CLANG_LISTS, ReportRow[]>;

export interface NinjaLists {
  parallelism: number;
  lanes: number;
  /** Their share is of the summed time. */
  slowest_steps: (ScheduledStep & { share: number })[];
  /** Those that ran while the machine was mostly idle. Their share is that time's, of the wall time. */
  idle_steps: (ScheduledStep & { share: number })[];
}

export interface XcodeLists {
  tasks: number;
  phases: (XcodePhase & { share: number })[];
  /** The scripts that ran although nothing had changed. */
  needless_scripts?: XcodePhase;
}

export type BuildReport = BuildTotals & Partial<ClangLists> & Partial<NinjaLists> & Partial<XcodeLists>;

export function reportOf(profile: BuildProfile, rows: number): BuildReport {
  const { clang, ninja, xcode } = profile;
  return {
    ...totalsOf(profile),
    ...(clang && clangLists(clang, rows)),
    ...(ninja && ninjaLists(ninja, rows)),
    ...(xcode && xcodeLists(xcode)),
  };
}

const shareOf = (part: number, whole: number): number => (whole > 0 ? Math.round((part / whole) * 1e4) / 1e4 : 0);

function clangLists(clang: ClangProfile, rows: number): ClangLists {
  const slowest = (list: readonly Omit<ReportRow, 'share'>[]): ReportRow[] =>
    list
      .toSorted((a, b) => b.us - a.us)
      .slice(0, rows)
      .map((row) => ({ ...row, share: shareOf(row.us, clang.compile_us) }));
  const files = (key: 'us' | 'frontend_us' | 'backend_us'): ReportRow[] =>
    slowest(clang.files.map((file) => ({ name: baseName(file.path), us: file[key], path: file.path })));
  const headers = (list: readonly Header[], key: 'us' | 'self_us'): ReportRow[] =>
    slowest(
      list.map(({ path, count, self_us, chains, ...rest }) => ({
        name: path,
        us: key === 'us' ? rest.us : self_us,
        count,
        self_us,
        chains,
      })),
    );
  const bySelf = (template: Template): Template => ({ ...template, us: template.self_us });
  return {
    files: files('us'),
    files_by_frontend: files('frontend_us'),
    files_by_backend: files('backend_us'),
    direct_headers: headers(
      clang.headers.filter(({ direct }) => direct),
      'us',
    ),
    all_headers: headers(clang.headers, 'us'),
    headers_by_self_time: headers(clang.headers, 'self_us'),
    templates: slowest(clang.templates),
    templates_by_self_time: slowest(clang.templates.map(bySelf)),
    template_sets: slowest(clang.template_sets),
    functions: slowest(clang.functions.map(({ name, us, file }) => ({ name, us, path: file }))),
  };
}

/** A step is listed as idle if that was so for half of it, or for this share of the whole build. */
const IDLE_SHARE = 0.05;

function ninjaLists(ninja: NinjaProfile, rows: number): NinjaLists {
  const ranked = (steps: readonly ScheduledStep[], key: 'ms' | 'idle_ms', whole: number): NinjaLists['idle_steps'] =>
    steps
      .toSorted((a, b) => b[key] - a[key])
      .slice(0, rows)
      .map((step) => ({ ...step, share: shareOf(step[key], whole) }));
  const idle = ninja.timeline.filter(
    ({ ms, idle_ms }) => idle_ms > 0 && idle_ms >= Math.min(ms / 2, IDLE_SHARE * ninja.wall_ms),
  );
  return {
    parallelism: Math.round(parallelismOf(ninja) * 100) / 100,
    lanes: ninja.lanes,
    slowest_steps: ranked(ninja.timeline, 'ms', ninja.cpu_ms),
    idle_steps: ranked(idle, 'idle_ms', ninja.wall_ms),
  };
}

function xcodeLists(xcode: XcodeProfile): XcodeLists {
  const all = sumOf(xcode.phases, ({ ms }) => ms);
  const scripts = hadNoChange(xcode) ? xcode.phases.find(({ name }) => name === 'PhaseScriptExecution') : undefined;
  return {
    tasks: sumOf(xcode.phases, ({ tasks }) => tasks),
    phases: xcode.phases.map((phase) => ({ ...phase, share: shareOf(phase.ms, all) })),
    ...(scripts && { needless_scripts: scripts }),
  };
}
