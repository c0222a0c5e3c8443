import { type Commit, isPartial, type PartialCommit } from '@libs/domain/commits/commit';
import { commitName } from '@libs/domain/commits/references';
import { configurationText } from '@libs/domain/configurations/configuration';
import type { UploadHeader } from '@libs/domain/uploads/read-upload';
import type { ReportSummary } from '@libs/reports/read-reports';
import { counted } from '@libs/support/wording';
import { type Line, paint } from '../terminal';

export function runLine({ suite, configuration, commits }: UploadHeader): string {
  const name = (commit: Commit | PartialCommit): string =>
    `${commit.repository_id} ${isPartial(commit) ? commit.ref : `${commitName(commit)} (${commit.branch})`}`;
  return `${suite} on ${configurationText(configuration)}, at ${commits.map(name).join(' and ')}`;
}

export function countLines(summary: ReportSummary, fileCount: number): Line[] {
  const colours = { passed: 'green', failed: 'red', errored: 'red', flaky: 'yellow', skipped: 'gray' } as const;
  const counts = Object.entries(colours).flatMap(([outcome, colour]) => {
    const count = summary[outcome as keyof typeof colours];
    return count > 0 ? [paint(colour, `${count.toLocaleString('en')} ${outcome}`)] : [];
  });
  return [
    [
      `${counted(summary.distinct, 'test')} in ${counted(fileCount, 'file')}`,
      ...counts.flatMap((count, at) => [at ? ', ' : ': ', count]),
      ...(summary.series ? [`; ${summary.series.toLocaleString('en')} series`] : []),
    ],
    ...summary.warnings.map((warning) => [paint('yellow', 'Warning: '), warning]),
  ];
}
