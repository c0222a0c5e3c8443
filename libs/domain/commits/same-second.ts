import {
  type Commit,
  firstUuidAt,
  isSameCommit,
  mayBeSameCommit,
  numberOf,
  ORDERS_PER_SECOND,
  secondsOfUuid,
  uuidOf,
} from './commit';
import { mergeFacts } from './commit-facts';

/** What one event says of a commit. */
export interface CommitReport {
  type: 'CommitRegistered' | 'CommitMoved' | 'CommitNotFound';
  data: { commit: Commit; isChecked?: true; isOrderTold?: true; follows?: string };
}

export function isCommitReport<Event extends { type: string }>(event: Event): event is Event & CommitReport {
  return event.type === 'CommitRegistered' || event.type === 'CommitMoved' || event.type === 'CommitNotFound';
}

/** One commit, by all that has been reported of it. */
export interface KnownCommit {
  /** With every fact, at the first of its places. */
  commit: Commit;
  /** One, but for the moment in which it moves behind a parent. */
  places: number[];
  /** The uuids that it was reported at, the earliest report's first. */
  reportedAt: number[];
  /** Those of them that its ancestry gave it. Only a move changes these. */
  pinnedAt: number[];
  isOrderTold: boolean;
  follows?: string;
  /** What source control has said of it. */
  state: 'open' | 'checked' | 'unknown';
}

/** Whether a registration's place was worked out from the commit's ancestry. */
export const isPinned = ({ commit, follows }: CommitReport['data']): boolean => Boolean(commit.parents ?? follows);

/**
 * The commits of one second of one branch, each with a place of its own. Senders often leave `order` out, as WebKit's
 * EWS does, so a place goes to the best claim: ancestry, then an order above 0, then a stated 0, then the first to come.
 */
export function commitsOfSecond(reports: readonly CommitReport[]): KnownCommit[] {
  const known = reports.reduce(withReport, []);
  const taken = new Set<number>();
  const take = (one: KnownCommit, places: number[]): void => {
    for (const place of (one.places = places)) taken.add(place);
    if (places[0] !== undefined) one.commit = atPlace(one.commit, places[0]);
  };
  for (const one of known) take(one, one.pinnedAt);
  for (const claim of [orderAboveZero, statedZero]) {
    for (const one of known) {
      const place = claim(one);
      if (one.places.length === 0 && place !== undefined && !taken.has(place)) take(one, [place]);
    }
  }
  const left = known.filter(({ places }) => places.length === 0);
  if (left.every(({ commit }) => numberOf(commit) !== undefined))
    left.sort((a, b) => numberOf(a.commit)! - numberOf(b.commit)!);
  for (const one of left) take(one, freePlace(one, known, taken));
  return known.filter(({ places }) => places.length > 0);
}

/** The one among a second's commits that a report means. */
export function findKnown(known: readonly KnownCommit[], told: Commit): KnownCommit | undefined {
  return (
    known.find(({ commit }) => isSameCommit(commit, told)) ??
    known.find(({ commit, reportedAt }) => reportedAt.includes(uuidOf(told)) && mayBeSameCommit(commit, told))
  );
}

/** A commit as a run names it, at the place that it really has. */
export function inItsPlace(known: readonly KnownCommit[], told: Commit): Commit {
  const places = findKnown(known, told)?.places;
  return !places || places.includes(uuidOf(told)) ? told : atPlace(told, places[0]!);
}

export interface PlacesOfCommit {
  current: Commit;
  /** Unlike the current one, it does not change as the other commits of the second become known. */
  firstReported: Commit;
}

export function placesOfCommit(reports: readonly CommitReport[], commit: Commit): PlacesOfCommit {
  const second = commitsOfSecond(reports);
  const known = findKnown(second, commit);
  const first = known && reports.find(({ data }) => findKnown(second, data.commit) === known)?.data;
  const current = inItsPlace(second, commit);
  return { current, firstReported: first && !isPinned(first) ? atPlace(commit, uuidOf(first.commit)) : current };
}

/** At another place of the same second. */
export function atPlace(commit: Commit, uuid: number): Commit {
  return { ...commit, order: uuid - firstUuidAt(commit.timestamp) };
}

function withReport(known: KnownCommit[], { type, data }: CommitReport): KnownCommit[] {
  const uuid = uuidOf(data.commit);
  let one = findKnown(known, data.commit);
  if (type === 'CommitMoved') {
    if (one) one.pinnedAt = one.pinnedAt.filter((place) => place !== uuid);
    return known.filter((other) => other !== one || other.pinnedAt.length > 0);
  }
  if (type === 'CommitNotFound') {
    if (one?.state === 'open') one.state = 'unknown';
    return known;
  }
  if (one) one.commit = mergeFacts(one.commit, data.commit);
  else known.push((one = { ...UNREPORTED, commit: data.commit }));
  one.reportedAt = [...new Set([...one.reportedAt, uuid])];
  if (isPinned(data)) one.pinnedAt = [...new Set([...one.pinnedAt, uuid])];
  one.isOrderTold ||= Boolean(data.isOrderTold ?? data.isChecked);
  one.follows ??= data.follows;
  if (one.state !== 'checked') one.state = data.isChecked ? 'checked' : 'open';
  return known;
}

const UNREPORTED: Omit<KnownCommit, 'commit'> = {
  places: [],
  reportedAt: [],
  pinnedAt: [],
  isOrderTold: false,
  state: 'open',
};

function orderAboveZero({ reportedAt }: KnownCommit): number | undefined {
  return reportedAt.find((uuid) => uuid % ORDERS_PER_SECOND > 0);
}

function statedZero(one: KnownCommit): number | undefined {
  return one.isOrderTold && orderAboveZero(one) === undefined ? one.reportedAt[0] : undefined;
}

/** The first that is free from the one that it asked for on, and after the commits with lower numbers. Empty if the second is full. */
function freePlace(one: KnownCommit, known: readonly KnownCommit[], taken: ReadonlySet<number>): number[] {
  const asked = orderAboveZero(one) ?? one.reportedAt[0]!;
  const earlier = known.filter(({ commit }) => (numberOf(commit) ?? NaN) < (numberOf(one.commit) ?? NaN));
  const from = Math.max(asked, ...earlier.flatMap(({ places }) => places));
  const first = firstUuidAt(secondsOfUuid(asked));
  for (let step = 0; step < ORDERS_PER_SECOND; step++) {
    const place = first + ((from + step) % ORDERS_PER_SECOND);
    if (!taken.has(place)) return [place];
  }
  return [];
}
