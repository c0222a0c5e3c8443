import type { Processing, StepStatus } from '@libs/domain/events';
import { READERS_VERSION } from '@libs/reports/read-reports';
import { digestOf } from '@libs/support/digest';
import { alerts } from './alerts/alerts.projection';
import { archives } from './archives/archives.projection';
import { buildTimes } from './build-times/build-times.projection';
import { catalogue } from './catalogue/catalogue.projection';
import { ciUrls } from './ci-urls/ci-urls.projection';
import { clusters } from './clusters/clusters.projection';
import { commits } from './commits/commits.projection';
import { ews } from './ews/ews.projection';
import { failures } from './failures/failures.projection';
import { firstRuns } from './first-runs/first-runs.projection';
import { logs } from './logs/logs.projection';
import { measurements } from './measurements/measurements.projection';
import { processing } from './processing/processing.projection';
import { projects } from './projects/projects.projection';
import { quarantine } from './quarantine/quarantine.projection';
import type { ReadModel } from './read-model';
import { renames } from './renames/renames.projection';
import { results } from './results/results.projection';
import { retractions } from './retractions/retractions.projection';
import { runStatesModel } from './run-states/run-states.projection';
import { runs } from './runs/runs.projection';
import { setAside } from './set-aside/set-aside.projection';
import { skips } from './skips/skips.projection';
import { summaries } from './summaries/summaries.projection';

export const READ_MODELS: readonly ReadModel[] = [
  commits,
  runs,
  // Before `catalogue`, whose new names would lengthen each of its look-ups in the batch.
  firstRuns,
  // After `runs`, whose index they read.
  projects,
  catalogue,
  summaries,
  results,
  failures,
  runStatesModel,
  skips,
  renames,
  quarantine,
  logs,
  clusters,
  measurements,
  buildTimes,
  ciUrls,
  archives,
  ews,
  alerts,
  processing,
  setAside,
  retractions,
];

/** A generation is served only by code with the version that built it. */
export function projectionsVersion(models: readonly ReadModel[]): string {
  return digestOf(
    READERS_VERSION,
    models.map(({ name, version, tables }) => [name, version, tables]),
  ).slice(0, 12);
}

export function everyStep(models: readonly ReadModel[], status: StepStatus): Processing {
  return Object.fromEntries(models.flatMap(({ step }) => (step ? [[step, status]] : [])));
}
