import { type Outage, OUTAGE_SIGNS, type OutageSign, ownSignOf } from '@libs/analysis/outages';
import { branchOf } from '@libs/domain/commits/branches';
import { uuidOf } from '@libs/domain/commits/commit';
import type { Configuration } from '@libs/domain/configurations/configuration';
import type { StateRun } from '../../run-states/run-states.tables';
import { nearestAncestorOn } from '../commits/ancestry';
import { commitsOn } from '../commits/commit-history';
import { revertsIn } from './break-signs';
import { type FailedRun, failedRunsElsewhere, isDownAlike } from './other-branches';
import type { SuiteScope } from './read-timelines';

const MOST_BRANCH_RUNS = 10;

export type PlacedOutage = Outage<StateRun> & { configuration: Configuration };

/** The outages of all configurations that are one event. */
export interface Incident {
  outages: PlacedOutage[];
  /** Its first commit that was tested, its last, and the healthy ones on either side. */
  first: number;
  last: number;
  good?: number;
  fixed?: number;
  isOpen: boolean;
  message?: string;
  sign: OutageSign;
}

/** Newest first. */
export async function incidentsOf(scope: SuiteScope, outages: readonly PlacedOutage[]): Promise<Incident[]> {
  const groups: PlacedOutage[][] = [];
  for (const outage of outages.toSorted((a, b) => firstOf(a) - firstOf(b))) {
    const group = groups.findLast((others) => others.some((other) => overlap(other, outage)));
    if (!group?.push(outage)) groups.push([outage]);
  }
  return Promise.all(groups.reverse().map((group) => incidentOf(scope, group)));
}

const firstOf = ({ builds }: PlacedOutage): number => builds[0]!.uuid;
const lastOf = ({ builds }: PlacedOutage): number => builds.at(-1)!.uuid;

/** Bots test different commits, so the later one need only begin before the earlier one is seen to be over. */
const overlap = (earlier: PlacedOutage, later: PlacedOutage): boolean =>
  earlier.configuration !== later.configuration && firstOf(later) < (earlier.after?.uuid ?? Infinity);

async function incidentOf(scope: SuiteScope, outages: PlacedOutage[]): Promise<Incident> {
  const [first, last] = [firstOf(outages[0]!), Math.max(...outages.map(lastOf))];
  const before = outages.flatMap((outage) => outage.before?.uuid ?? []).filter((uuid) => uuid < first);
  const after = outages.flatMap((outage) => outage.after?.uuid ?? []).filter((uuid) => uuid > last);
  const fixed = after.length > 0 ? Math.min(...after) : undefined;
  const incident = {
    outages,
    first,
    last,
    good: before.length > 0 ? Math.max(...before) : undefined,
    fixed,
    // A bot that has tested nothing since the others saw it end does not keep it open.
    isOpen: fixed === undefined && outages.some(({ isOpen }) => isOpen),
    message: outages[0]!.runs.find(({ message }) => message)?.message,
  };
  return { ...incident, sign: await signOf(scope, incident) };
}

async function signOf(scope: SuiteScope, incident: Omit<Incident, 'sign'>): Promise<OutageSign> {
  const own = incident.outages.map(ownSignOf);
  const told = (Object.keys(OUTAGE_SIGNS) as OutageSign[]).find((sign) => own.includes(sign));
  if (told) return told;
  if (await haveOtherBranchesFailed(scope, incident)) return 'other-branches-failed';
  return (await revertsIn(scope, { min: incident.last + 1, max: incident.fixed ?? 0 })).length > 0
    ? 'reverted'
    : 'none';
}

async function haveOtherBranchesFailed(
  scope: SuiteScope,
  { outages, good, message }: Omit<Incident, 'sign'>,
): Promise<boolean> {
  if (good === undefined) return false;
  const { runs, after } = outages[0]!;
  // An earlier run may be of the very change that then landed.
  const times = { min: runs[0]!.startTime, max: after?.runs[0]!.startTime ?? Number.MAX_SAFE_INTEGER };
  const alike = (await failedRunsElsewhere(scope, times)).filter((run) => isDownAlike(run, message));
  for (const run of alike.slice(0, MOST_BRANCH_RUNS)) if (await isBasedBefore(scope, run, good)) return true;
  return false;
}

/** A branch that has the outage's first commit would fail by that too. */
async function isBasedBefore({ view, selection }: SuiteScope, run: FailedRun, good: number): Promise<boolean> {
  const line = { repository: view.project.name, branch: branchOf(selection.branch) };
  const [commit] = await commitsOn(view, { ...line, branch: run.branch }, { min: run.uuid, max: run.uuid });
  const base = commit?.parents && (await nearestAncestorOn(view, line, commit.parents));
  return (base ? uuidOf(base) : run.uuid) <= good;
}
