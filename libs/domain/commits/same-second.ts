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
  /** Those of them that a sender stated, and did not leave to the default. */
  statedAt: number[];
  /** The one that source control gave. */
  checkedAt?: number;
  follows?: string;
  /** What source control has said of it. */
  state: 'open' | 'checked' | 'unknown';
}

/** Whether a registration's place was worked out from the commit's ancestry. */
export const isPinned = ({ commit, follows }: CommitReport['data']): boolean => Boolean(commit.parents ?? follows);

/**
 * The commits of one second of one branch, each with a place of its own. Senders often leave `order` out, as WebKit's
 * EWS does, so a place goes to the best claim: ancestry, then source control, then a stated order, then a guess.
 */
export function commitsOfSecond(reports: readonly CommitReport[]): KnownCommit[] {
  const known = joinLookalikes(reports.reduce(withReport, []));
  const taken = new Set<number>();
  const take = (one: KnownCommit, places: number[]): void => {
    for (const place of (one.places = places)) taken.add(place);
    if (places[0] !== undefined) one.commit = atPlace(one.commit, places[0]);
  };
  const grant = (claimants: readonly KnownCommit[], claim: (one: KnownCommit) => number | undefined): void => {
    for (const one of claimants) {
      const place = claim(one);
      if (one.places.length === 0 && place !== undefined && !taken.has(place)) take(one, [place]);
    }
  };
  for (const one of known) take(one, one.pinnedAt);
  grant(known, ({ checkedAt }) => checkedAt);
  // Some senders state 0 for every commit, so it goes first to one that was never given another order.
  const numbered = byNumber(known);
  grant(numbered, (one) => (orderAboveZero(one) === undefined ? one.statedAt[0] : undefined));
  grant(numbered, ({ statedAt: [first] }) => (first !== undefined && isOrderZero(first) ? first : undefined));
  grant(known, orderAboveZero);
  for (const one of byNumber(known.filter(({ places }) => places.length === 0)))
    take(one, freePlace(one, known, taken));
  return known.filter(({ places }) => places.length > 0);
}

/** Whether nobody has told of the place that it has. */
export const isGuessed = ({ places, statedAt, pinnedAt }: KnownCommit): boolean =>
  ![...statedAt, ...pinnedAt].includes(places[0]!);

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
  const same = known.filter(({ commit }) => isSameCommit(commit, data.commit));
  if (type === 'CommitMoved') {
    for (const one of same) one.pinnedAt = one.pinnedAt.filter((place) => place !== uuid);
    return known.filter((one) => !same.includes(one) || one.pinnedAt.length > 0);
  }
  if (type === 'CommitNotFound') {
    for (const one of same) if (one.state === 'open') one.state = 'unknown';
    return known;
  }
  const told: KnownCommit = {
    commit: data.commit,
    places: [],
    reportedAt: [uuid],
    pinnedAt: isPinned(data) ? [uuid] : [],
    statedAt: (data.isOrderTold ?? data.isChecked ?? !isOrderZero(uuid)) ? [uuid] : [],
    checkedAt: data.isChecked && uuid,
    follows: data.follows,
    state: data.isChecked ? 'checked' : 'open',
  };
  const [first, ...others] = same;
  if (!first) return [...known, told];
  // A report with a hash and a revision can show that two commits are one.
  const joined = others.filter(({ commit }) => mayBeSameCommit(commit, first.commit));
  for (const other of [...joined, told]) absorb(first, other);
  return known.filter((one) => !joined.includes(one));
}

/** A hash and a revision that were reported at one place are taken for one commit, until more is known of either. */
function joinLookalikes(known: readonly KnownCommit[]): KnownCommit[] {
  const kept: KnownCommit[] = [];
  for (const one of known) {
    const earlier = kept.find(
      ({ commit, reportedAt }) => reportedAt[0] === one.reportedAt[0] && mayBeSameCommit(commit, one.commit),
    );
    if (earlier) absorb(earlier, one);
    else kept.push(one);
  }
  return kept;
}

function absorb(into: KnownCommit, later: KnownCommit): void {
  into.commit = mergeFacts(into.commit, later.commit);
  for (const key of ['reportedAt', 'pinnedAt', 'statedAt'] as const)
    into[key] = [...new Set([...into[key], ...later[key]])];
  into.checkedAt ??= later.checkedAt;
  into.follows ??= later.follows;
  if (into.state !== 'checked') into.state = later.state;
}

const isOrderZero = (uuid: number): boolean => uuid % ORDERS_PER_SECOND === 0;

const orderAboveZero = ({ statedAt }: KnownCommit): number | undefined => statedAt.find((uuid) => !isOrderZero(uuid));

/** By identifier or revision if all have one, or else as they came. */
function byNumber(known: readonly KnownCommit[]): readonly KnownCommit[] {
  if (known.some(({ commit }) => numberOf(commit) === undefined)) return known;
  return known.toSorted((a, b) => numberOf(a.commit)! - numberOf(b.commit)!);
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
