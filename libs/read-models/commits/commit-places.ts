import type { Commit } from '@libs/domain/commits/commit';
import {
  atPlace,
  type CommitReport,
  commitsOfSecond,
  inItsPlace,
  type KnownCommit,
} from '@libs/domain/commits/same-second';
import type { Position } from '@libs/event-log/event-log';
import type { Batch } from '@libs/read-store/batch';
import { compareText } from '@libs/support/text-order';
import { commitReports, secondOf } from './commits.tables';

const SECONDS_REMEMBERED = 500;

interface ReportInLog {
  position: Position;
  report: CommitReport;
}

/** Where commits stood just before an event. After a broken commit the table may hold later reports, which are passed over. */
export class CommitPlaces {
  private readonly seconds = new Map<string, ReportInLog[]>();

  constructor(private readonly batch: Batch) {}

  async add(report: CommitReport, position: Position): Promise<void> {
    const reports = await this.reportsOf(report.data.commit);
    const row = { position, report: { type: report.type, data: report.data } };
    if (!reports.some((known) => known.position === position)) reports.push(row);
    reports.sort((a, b) => compareText(a.position, b.position));
    this.batch.put(commitReports, { ...secondOf(report.data.commit), ...row });
  }

  /** The commits that share a commit's second. `next` is the report at the position, if it is to count too. */
  async around(commit: Commit, before: Position, ...next: CommitReport[]): Promise<KnownCommit[]> {
    const earlier = (await this.reportsOf(commit)).filter(({ position }) => position < before);
    return commitsOfSecond([...earlier.map(({ report }) => report), ...next]);
  }

  /** Each way in which a run may have named a commit of the second: as it was reported, or at a place that it had. */
  async reportedBefore(commit: Commit, before: Position): Promise<Commit[]> {
    const earlier = (await this.reportsOf(commit)).filter(({ position }) => position < before);
    const placed = (await this.around(commit, before)).flatMap((one) =>
      one.places.map((at) => atPlace(one.commit, at)),
    );
    return [...earlier.map(({ report }) => report.data.commit), ...placed];
  }

  /** `isContested` says that runs with other reports of these commits, and so in other streams, can have the same keys. */
  async of(commits: readonly Commit[], before: Position): Promise<{ commits: Commit[]; isContested: boolean }> {
    const placed = { commits: [] as Commit[], isContested: false };
    for (const commit of commits) {
      const second = await this.around(commit, before);
      placed.commits.push(inItsPlace(second, commit));
      placed.isContested ||= second.flatMap(({ reportedAt }) => reportedAt).length > 1;
    }
    return placed;
  }

  /** For when changes have been taken out of the batch. */
  forget(): void {
    this.seconds.clear();
  }

  private async reportsOf(commit: Commit): Promise<ReportInLog[]> {
    const where = secondOf(commit);
    const key = JSON.stringify(where);
    let reports = this.seconds.get(key);
    if (!reports) {
      reports = (await this.batch.rows(commitReports, where)).sort((a, b) => compareText(a.position, b.position));
      if (this.seconds.size >= SECONDS_REMEMBERED) this.seconds.delete(this.seconds.keys().next().value!);
      this.seconds.set(key, reports);
    }
    return reports;
  }
}
