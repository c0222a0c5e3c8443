import * as analysis from './analysis';
import * as archiveBrowser from './archive-browser';
import * as archives from './archives';
import * as backups from './backups';
import * as bugTrackers from './bug-trackers';
import * as buildTimes from './build-times';
import * as builds from './builds';
import * as catalogue from './catalogue';
import * as ciUrls from './ci-urls';
import * as client from './client';
import * as clusters from './clusters';
import * as commits from './commits';
import * as comparisons from './comparisons';
import type { Route } from './declaring/route';
import * as ews from './ews';
import * as freshness from './freshness';
import * as health from './health';
import * as measurements from './measurements';
import * as openapi from './openapi';
import * as overview from './overview';
import * as owners from './owners';
import * as perfReports from './perf-reports';
import * as projects from './projects';
import * as pulls from './pulls';
import * as quarantine from './quarantine';
import * as rebuilds from './rebuilds';
import * as renames from './renames';
import * as reports from './reports';
import * as results from './results';
import * as retractions from './retractions';
import * as runs from './runs';
import * as setAside from './set-aside';
import * as site from './site';
import * as status from './status';
import * as sync from './sync';
import * as uploads from './uploads';
import * as verdicts from './verdicts';
import * as webhooks from './webhooks';

/** The files that declare routes, under the headings that the documentation gives them, in its order. */
const SECTIONS = {
  Commits: [commits],
  Uploads: [uploads],
  Reports: [reports],
  Archives: [archives],
  ArchiveBrowser: [archiveBrowser],
  Ews: [ews],
  Projects: [projects],
  Catalogue: [catalogue],
  Results: [results],
  Builds: [builds],
  Runs: [runs, pulls],
  Clusters: [clusters],
  Analysis: [verdicts, analysis, comparisons],
  Quarantine: [quarantine],
  Performance: [measurements, perfReports],
  BuildTimes: [buildTimes],
  Owners: [owners],
  Overview: [overview],
  Site: [site],
  Client: [client],
  CiUrls: [ciUrls],
  BugTrackers: [bugTrackers],
  Status: [status],
  Webhooks: [webhooks],
  Sync: [sync],
  Rebuilds: [rebuilds],
  SetAside: [setAside],
  Retractions: [retractions],
  Renames: [renames],
  Backups: [backups],
  Health: [health],
  Freshness: [freshness],
  OpenApi: [openapi],
};

type ExportsOf<File> = File extends unknown ? File[keyof File] : never;
type Declared = Extract<ExportsOf<(typeof SECTIONS)[keyof typeof SECTIONS][number]>, Route>;
type PathsOf<R extends Route> =
  R['path'] | (R extends { aliases: readonly (infer Alias extends string)[] } ? Alias : never);

/** Every route, under names such as "GET /api/flaky/:suite". */
export type Routes = { [R in Declared as `${R['method']} ${PathsOf<R>}`]: R };

export interface ListedRoute {
  section: string;
  /** That of its constant. */
  name: string;
  route: Route;
}

const isRoute = (exported: object): exported is Route => 'method' in exported;

export function listRoutes(): ListedRoute[] {
  return Object.entries(SECTIONS).flatMap(([section, files]) =>
    files
      .flatMap((file) => Object.entries<object>(file))
      .flatMap(([name, route]) => (isRoute(route) ? { section, name, route } : [])),
  );
}
