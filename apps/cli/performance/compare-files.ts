import type { Direction, Measurement } from '@libs/domain/measurements/measurement';
import type { ReportedRun } from '@libs/reports/read-reports';
import { unexpectedFailuresOf } from '@libs/reports/unexpected-failures';
import { InvalidInput } from '@libs/support/errors';
import { EXIT } from '../exit-codes';
import { loadReports } from '../reports/find-reports';
import { paint, printResult } from '../terminal';
import { compareMeasurements, comparisonLines, exitCodeOf } from './compare-measurements';

export interface FileOptions {
  better?: Direction;
  least?: number;
  json?: boolean;
}

/** Two benchmark files, with no server. */
export async function compareFiles(base: string, head: string, options: FileOptions): Promise<void> {
  const read = async (
    file: string,
  ): Promise<{ measurements: Measurement[]; failed: string[] } & Pick<ReportedRun, 'doubts' | 'summary'>> => {
    const { run } = await loadReports([file], undefined, options.better);
    if (run.measurements.length === 0) throw new InvalidInput(`${file} has no measurements`);
    return { ...run, failed: unexpectedFailuresOf(run.tests).map(({ test }) => test) };
  };
  const [before, after] = [await read(base), await read(head)];
  const comparison = compareMeasurements(before.measurements, after.measurements, options.least);
  const failed = after.failed.filter((test) => !before.failed.includes(test));
  // Among them is a direction that was guessed, on which slower and faster depend.
  const warnings = [...new Set([...after.doubts, ...after.summary.warnings])];
  printResult(options, { ...comparison, newly_failing: failed, warnings }, [
    [paint('bold', `From ${base} to ${head}`)],
    ...comparisonLines(comparison),
    ...failed.map((test) => ['  ', paint('red', 'newly failing'), `  ${test}`]),
    ...warnings.map((warning) => [paint('yellow', warning)]),
  ]);
  process.exitCode =
    failed.length > 0 ? EXIT.findings : exitCodeOf([comparison]) || (after.doubts.length > 0 ? EXIT.failed : EXIT.ok);
}
