import { InvalidInput } from '@libs/support/errors';

export const DEFAULT_QUARANTINE_DAYS = 30;

/** With its project, since another project's test of the same name is another test. */
export interface QuarantinedTest {
  project: string;
  suite: string;
  test: string;
}

export interface Quarantine {
  reason: string;
  /** The address of a bug. */
  bug?: string;
  /** Both in seconds. Every quarantine ends, so that none is forgotten. */
  since: number;
  until: number;
}

export const isInForce = ({ until }: Quarantine, now: number): boolean => now < until;

export function endOfQuarantine({ days, until }: { days?: number; until?: number }, now: number): number {
  if (until === undefined) return now + Math.ceil((days ?? DEFAULT_QUARANTINE_DAYS) * 86_400);
  if (days !== undefined) throw new InvalidInput('Give days or until, but not both');
  if (until <= now) throw new InvalidInput('until must be a time that has not passed');
  return until;
}
