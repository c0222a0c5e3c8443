import type { AlertEvent, AlertKind } from '@libs/domain/alerts/alert';
import type { AlertFilter } from '@libs/domain/alerts/webhook';
import type { Place } from './finding';

/** By test. */
export type TestOwners = ReadonlyMap<string, readonly string[]>;

export const wantsEvent = ({ events }: AlertFilter, event: AlertEvent): boolean => events?.includes(event) ?? true;

export const watches = ({ projects, suites }: AlertFilter, { project, suite }: Place): boolean =>
  fitsAny(projects)(project) && fitsAny(suites)(suite);

/** One that wants only a regression's end must follow it from its start. */
export const follows = (filter: AlertFilter, kind: AlertKind): boolean =>
  wantsEvent(filter, kind) || (kind === 'regression.opened' && wantsEvent(filter, 'regression.closed'));

/**
 * The one place where an alert's tests are chosen. Undefined if a webhook is not to hear of it. What names no test, such
 * as an outage, is for those that ask for no test and no owner.
 */
export function chooseTests(filter: AlertFilter, tests: readonly string[], owners: TestOwners): string[] | undefined {
  if (tests.length === 0) return (filter.tests ?? filter.owners) ? undefined : [];
  const wanted = filter.owners?.map((owner) => owner.toLowerCase());
  const isOwned = (test: string): boolean =>
    !wanted || (owners.get(test) ?? []).some((owner) => wanted.includes(owner.toLowerCase()));
  const chosen = tests.filter(fitsAny(filter.tests)).filter(isOwned);
  return chosen.length > 0 ? chosen : undefined;
}

function fitsAny(patterns: readonly string[] | undefined): (name: string) => boolean {
  const split = patterns?.map((pattern) => pattern.split('*'));
  return (name) => split?.some((parts) => fits(parts, name)) ?? true;
}

/** `parts` are a pattern's, between its stars. */
function fits([first, ...parts]: readonly string[], name: string): boolean {
  const last = parts.pop();
  if (last === undefined) return name === first;
  if (!name.startsWith(first!)) return false;
  let at = first!.length;
  for (const part of parts) {
    const found = name.indexOf(part, at);
    if (found < 0) return false;
    at = found + part.length;
  }
  return name.slice(at).endsWith(last);
}
