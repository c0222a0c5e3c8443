import { isLoadError } from '../failure-messages';
import { FEWEST_IN_OUTAGE, NEARLY_ALL } from '../outages';
import type { Verdict } from './explain';

export interface GateDecision {
  outcome: 'pass' | 'fail' | 'unsure';
  /** Nearly all that ran failed, and not newly. */
  isUntested: boolean;
}

/** `ran` counts the run's tests that were not skipped, and `baseTests` the base's. */
export function decideGate(
  failures: readonly (Pick<Verdict, 'verdict' | 'unsure' | 'quarantine'> & { message?: string })[],
  ran: number,
  baseTests: number,
): GateDecision {
  const counting = failures.filter(({ quarantine }) => !quarantine);
  if (counting.some(({ verdict }) => verdict === 'new')) return { outcome: 'fail', isUntested: false };
  // A few failures by themselves may be a re-run of only what had failed.
  const isWholeRun = failures.length >= FEWEST_IN_OUTAGE || (failures.length >= 2 && ran >= baseTests);
  const isUntested =
    failures.length >= NEARLY_ALL * ran && (isWholeRun || failures.some(({ message = '' }) => isLoadError(message)));
  return { outcome: isUntested || counting.some(({ unsure }) => unsure) ? 'unsure' : 'pass', isUntested };
}

/** For a run whose last test failed: it is clearly smaller than any run of the base, as after pytest's `-x`. */
export const hasStoppedEarly = (ran: number, fewestAtBase: number): boolean =>
  fewestAtBase - ran >= FEWEST_IN_OUTAGE && ran < NEARLY_ALL * fewestAtBase;
