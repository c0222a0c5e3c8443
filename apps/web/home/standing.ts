import { hasGoneSilent } from '@libs/analysis/silence';
import { type Totals, totalsOf } from '../data/marks';
import type { Overview } from '../data/overview';

/** The server retires a job that falls behind its suite's others. This is for a suite that has stopped altogether. */
const GONE_SECONDS = 7 * 86_400;

/** How a suite stands in one configuration. */
export interface Standing extends Overview {
  /** The newest commit that it has tested. */
  uuid: number;
  totals: Totals;
  lastRun: number;
}

export function standingOf(overview: Overview): Standing {
  const newest = overview.builds.at(-1)!;
  const totals = totalsOf([newest]);
  return {
    ...overview,
    uuid: newest.uuid,
    totals,
    lastRun: Math.max(...overview.builds.map(({ start_time }) => start_time)),
  };
}

const idleFor = ({ lastRun }: Standing): number => Date.now() / 1000 - lastRun;

export const isSilent = (standing: Standing): boolean =>
  hasGoneSilent(
    standing.builds.map(({ start_time }) => start_time),
    Date.now() / 1000,
  );

/** Those that decide the headline. */
export function deciding(standings: readonly Standing[]): readonly Standing[] {
  const active = standings.filter(({ retired }) => !retired);
  const present = active.filter((standing) => idleFor(standing) < GONE_SECONDS);
  return [present, active].find((some) => some.length > 0) ?? standings;
}
