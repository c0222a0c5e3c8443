import { areNear } from '@libs/analysis/retired-configurations';
import { type JobStarts, silentFrom } from '@libs/analysis/silence';
import type { Alert } from '@libs/domain/alerts/alert';
import { configurationId } from '@libs/domain/configurations/configuration-id';
import { describeSilence } from './descriptions';
import type { Finding, Place } from './finding';

/** A job's successor may start a little before its last run. */
const HANDOVER_SECONDS = 3600;

const lastOf = ({ starts }: JobStarts): number => Math.max(...starts);
/** A job that comes back and stops again has another. */
const markOf = (job: JobStarts): string => `${configurationId(job.configuration)} ${lastOf(job)}`;

/** One finding for all the jobs that went silent between two times, if any did. */
export function silenceIn(
  place: Place,
  jobs: readonly JobStarts[],
  { from, to }: { from: number; to: number },
  alerts: readonly Alert[],
): Finding[] {
  const told = new Set(alerts.flatMap(({ kind, marks }) => (kind === 'job.silent' ? marks : [])));
  const silent = jobs.filter((job) => {
    const time = silentFrom(job.starts);
    return time > from && time <= to && !told.has(markOf(job)) && !jobs.some((other) => replaces(other, job));
  });
  if (silent.length === 0) return [];
  const described = silent.map((job) => ({ configuration: job.configuration, last_run: lastOf(job) }));
  const describe: Finding['describe'] = () => describeSilence(place, described);
  return [{ ...place, kind: 'job.silent', good: 0, bad: 1, marks: silent.map(markOf), tests: [], describe }];
}

/** Not `isRetired`, for which a bot that has died among its neighbours is retired too. */
function replaces(newcomer: JobStarts, job: JobStarts): boolean {
  return (
    lastOf(newcomer) > lastOf(job) &&
    Math.min(...newcomer.starts) > lastOf(job) - HANDOVER_SECONDS &&
    areNear(newcomer.configuration, job.configuration)
  );
}
