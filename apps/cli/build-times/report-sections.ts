import {
  type BuildReport,
  CLANG_LISTS,
  type ClangLists,
  type ReportRow,
} from '@libs/analysis/build-times/build-report';
import { microsecondsText, shareText } from '@libs/analysis/build-times/build-wording';
import { baseName } from '@libs/domain/build-times/build-profile';
import { counted } from '@libs/support/wording';
import type { LoggedBuild } from './load-build';

/** A report as it is shown, whether as text or as Markdown. Only `name` and `chains` hold users' text. */
export interface Section {
  title: string;
  /** In whole sentences. */
  remarks: string[];
  rows: Row[];
}

export interface Row {
  time: string;
  share: string;
  name: string;
  remark?: string;
  chains?: { times: string; through: string }[];
}

const CHAINS_SHOWN = 3;
const EARLIER_BUILDS_SHOWN = 5;

const millisecondsText = (ms: number): string => microsecondsText(ms * 1000);

export function sectionsOf(report: BuildReport, logged: readonly LoggedBuild[] = []): Section[] {
  return [...clangSections(report), ...ninjaSections(report, logged), ...xcodeSections(report)].filter(
    ({ rows, remarks }) => rows.length + remarks.length > 0,
  );
}

function clangSections(report: BuildReport): Section[] {
  const { compile_us, frontend_us = 0, backend_us = 0 } = report;
  if (compile_us === undefined) return [];
  const part = (us: number): string => `${microsecondsText(us)} (${shareText(us / Math.max(1, compile_us))})`;
  const summary = `The frontend, which parses and instantiates, took ${part(frontend_us)}, and the backend ${part(backend_us)}.`;
  const lists = Object.entries(CLANG_LISTS).map(([key, title]): Section => {
    const rows = report[key as keyof ClangLists]!.filter(({ us }) => us >= 1000);
    return { title, remarks: [], rows: rows.map((row) => clangRow(row, key)) };
  });
  return [{ title: 'Compiling', remarks: [summary], rows: [] }, ...lists];
}

function clangRow({ name, us, share, count, path, chains = [] }: ReportRow, list: string): Row {
  const isThroughOthers = list === 'all_headers' && chains.some(({ through }) => through.length > 0);
  return {
    time: microsecondsText(us),
    share: shareText(share),
    name: list === 'functions' ? `${name} in ${baseName(path!)}` : (path ?? name),
    remark: count === undefined ? undefined : counted(count, 'time'),
    chains: (isThroughOthers ? chains : []).slice(0, CHAINS_SHOWN).map((chain) => ({
      times: `${counted(chain.count, 'time')} ${chain.through.length > 0 ? 'through' : 'from a source'}`,
      through: chain.through.map(baseName).join(' > '),
    })),
  };
}

function ninjaSections(report: BuildReport, logged: readonly LoggedBuild[]): Section[] {
  const { slowest_steps, idle_steps = [], wall_ms = 0, cpu_ms = 0, parallelism = 1, lanes = 1 } = report;
  if (!slowest_steps) return [];
  const summary = `They took ${millisecondsText(cpu_ms)} in all and ${millisecondsText(wall_ms)} of wall time, so ${parallelism.toFixed(2)} ran at once on average, and ${lanes} at most.`;
  return [
    {
      title: 'Steps',
      remarks: [summary],
      rows: slowest_steps.map(({ name, ms, share }) => ({ time: millisecondsText(ms), share: shareText(share), name })),
    },
    {
      title: 'Steps during which the machine was mostly idle, by that time',
      remarks: [],
      rows: idle_steps.map(({ name, idle_ms, share }) => ({
        time: millisecondsText(idle_ms),
        share: shareText(share),
        name,
      })),
    },
    {
      title: 'Earlier builds in the log, by wall time, with their slowest step',
      remarks: [],
      rows: logged.slice(-EARLIER_BUILDS_SHOWN - 1, -1).map((build) => ({
        time: millisecondsText(build.wall_ms),
        share: '',
        name: build.slowest.name,
        remark: `of ${counted(build.steps, 'step')}`,
      })),
    },
  ];
}

function xcodeSections({ phases, needless_scripts: scripts }: BuildReport): Section[] {
  if (!phases) return [];
  const remarks = scripts
    ? [
        `Nothing had changed, but ${counted(scripts.tasks, 'script')} ran for ${millisecondsText(scripts.ms)}. A Run Script phase runs every time unless it lists its input and output files.`,
      ]
    : [];
  const rows = phases.map(({ name, tasks, ms, share }) => ({
    time: millisecondsText(ms),
    share: shareText(share),
    name,
    remark: counted(tasks, 'task'),
  }));
  return [{ title: "Xcode's phases", remarks, rows }];
}
