import type { Direction, Measurement } from '@libs/domain/measurements/measurement';
import { InvalidInput, TooLarge } from '@libs/support/errors';
import { kindOf } from './copies';
import { type Outcome, outcomeOf } from './outcomes';
import { readFile } from './read-file';
import { type Entry, KNOWN_FORMATS, NotAReport, type Repeats, type ReportFile, type RunFacts } from './report';
import { RunCollector } from './run-collector';
import { UnreadReport } from './unread-formats';

/** Raise it whenever the same files would give other results: the next start then rebuilds. */
export const READERS_VERSION = 4;

/** Each distinct test is in exactly one of the outcomes. */
export type ReportSummary = Record<'distinct' | Outcome, number> & {
  /** Passes that a report gave only as a total. They are in no other count. */
  unlisted_passes: number;
  /** The number of measurements. Absent if there are none. */
  series?: number;
  warnings: string[];
};

export interface ReportedRun extends RunFacts {
  /** With names of their own. */
  tests: Entry[];
  measurements: Measurement[];
  summary: ReportSummary;
  unlistedSkips: number;
  /** Each tells how the run went wrong outside its tests. They are among the warnings too. */
  doubts: string[];
  /** Of each file. Undefined for one that was passed over. */
  formats: (string | undefined)[];
}

/**
 * Joins files into one run. A file that `isOptional`, as one found in a folder is, may turn out not to be a report.
 * `better` is for the measurements whose file gives no direction.
 */
export function readReports(
  files: readonly (ReportFile & { isOptional?: boolean })[],
  repeats?: Repeats,
  better?: Direction,
): ReportedRun {
  const collector = new RunCollector(repeats, better);
  const facts: RunFacts = {};
  const formats = files.map(({ name, bytes, isOptional }) => {
    collector.startFile(name);
    try {
      const { format, ...told } = readFile({ name, bytes }, collector);
      Object.assign(facts, told);
      return format;
    } catch (error) {
      if (!(error instanceof InvalidInput)) throw error;
      if (!(isOptional && error instanceof NotAReport)) {
        throw new (error instanceof TooLarge ? TooLarge : InvalidInput)(`Cannot read ${name}: ${error.message}`);
      }
      if (error instanceof UnreadReport) collector.doubt(`Its results are missing from this run: ${error.message}`);
      else collector.warn('It is not a test report, and was passed over');
      return undefined;
    }
  });
  if (!formats.some(Boolean)) {
    const [unread] = collector.doubts;
    throw new InvalidInput(unread ?? `No file is a test report. The formats are ${KNOWN_FORMATS}`);
  }
  collector.dropCopies(formats.map((format, at) => format && kindOf(format, files[at]!.bytes)));
  const { tests, measurements, warnings } = collector.finish();
  const summary = {
    ...countTests(tests),
    unlisted_passes: collector.unlisted.passed,
    ...(measurements.length > 0 && { series: measurements.length }),
    warnings,
  };
  if (ranNothing(summary)) warnings.push('No test ran. This run shows as empty, not as passing');
  return {
    ...facts,
    tests,
    measurements,
    summary,
    formats,
    doubts: [...collector.doubts],
    unlistedSkips: collector.unlisted.skipped,
  };
}

export function ranNothing({ distinct, skipped, unlisted_passes, series = 0 }: ReportSummary): boolean {
  return distinct - skipped + unlisted_passes + series === 0;
}

function countTests(tests: readonly Entry[]): Record<'distinct' | Outcome, number> {
  const counts = { distinct: tests.length, passed: 0, failed: 0, errored: 0, skipped: 0, flaky: 0 };
  for (const { attempts } of tests) counts[outcomeOf(attempts)]++;
  return counts;
}
