import { ABSENT, isFailure, isOutright, isUnexpected, type State } from './states';

/** The worst first. */
export const LATEST_STATES = ['failed', 'expected', 'retried', 'passed', 'not_run'] as const;
export type LatestState = (typeof LATEST_STATES)[number];

/** How a test stands, from its state on the newest commit of each configuration. */
export function latestStateOf(states: readonly State[]): LatestState {
  const names = states.map(nameOf);
  return LATEST_STATES.find((name) => names.includes(name)) ?? 'not_run';
}

function nameOf(state: State): LatestState {
  if (state === ABSENT) return 'not_run';
  if (!isFailure(state)) return 'passed';
  if (!isOutright(state)) return 'retried';
  return isUnexpected(state) ? 'failed' : 'expected';
}
