import { sumOf } from '@libs/support/collections';
import { areAlike, failuresLike, flakesLike, isTransient } from '../failure-messages';
import { BRIEF } from '../failure-streaks';
import { folderOf, kindOfState, KINDS, PASSED_ON_RETRY, type State } from '../states';
import { type Ground, GROUNDS, isUnsure, type VerdictWord } from './grounds';
import { chanceOfBreak, featuresOf, MODEL, type Model } from './model';
import { type DetailedHistory, type Flake, RECENT_RUNS, recordOf, type TestRecord } from './record';

/** A test's history up to the base in one configuration, and what else is known there. */
export interface Past extends DetailedHistory {
  formerName?: string;
  /** The change itself seems to rename it, which only a failure in the very same words bears out. */
  isRenameGuessed?: boolean;
  /** Its last run is of an earlier commit than the base. */
  isBehind?: boolean;
  /** It is no longer in the suite at the base. */
  absence?: { why: 'skipped' | 'removed'; commits: number };
  /** An outage that is going on takes this test along. */
  outage?: { message?: string };
  /** Why a failure in the history's last run may say nothing of the base. */
  doubt?: Extract<Ground, 'may-be-itself' | 'may-be-fixed' | 'may-be-later' | 'cut-short'>;
  /** Those that are proven on other branches. */
  flakesElsewhere?: readonly Flake[];
}

export interface Failure {
  test: string;
  state: State;
  message?: string;
  /** How often it has failed on this very code, in tries, re-runs and other jobs. */
  attempts?: number;
  /** One for each configuration that the question matches. */
  histories: readonly Past[];
}

export interface Judgement {
  test: string;
  kind: number;
  attempts: number;
  ground: Ground;
  /** Which of the histories decided it, and what that says. */
  history: number;
  record: TestRecord;
  /** The flakes that this failure is like. */
  likeFlakes: Flake[];
  freshNeighbours: number;
  /** No rule settled it, so the model did. */
  isByModel?: true;
}

type Facts = Omit<Judgement, 'ground'>;

const JUST_NOW = 5;
const OFTEN = 3;
/** For so many runs, one pass on a re-run excuses a failure that has no message to compare. */
const PROOF_LASTS = 200;
/** Wrong results that are rarer than this, and that never passed on the same code, may each have been a short break. */
const LEAST_RATE = 0.03;
const NO_HISTORY: Past = { states: new Uint8Array(), uuids: [] };

/** The failures of one run are judged together, since a real break tends to take its neighbours along. */
export function judgeFailures(failures: readonly Failure[], model: Model = MODEL): Judgement[] {
  const pastsOf = ({ histories }: Failure): readonly Past[] => (histories.length > 0 ? histories : [NO_HISTORY]);
  const records = failures.map((failure) => pastsOf(failure).map((past) => recordOf(past, kindOfState(failure.state))));
  const isFresh = records.map((own) =>
    own.every(({ sinceOutright, passedReruns }) => sinceOutright >= RECENT_RUNS && passedReruns === 0),
  );
  const freshByFolder = new Map<string, number>();
  failures.forEach(({ test }, at) =>
    freshByFolder.set(folderOf(test), (freshByFolder.get(folderOf(test)) ?? 0) + Number(isFresh[at])),
  );

  return failures.map((failure, at) => {
    const { test, state, message, attempts = 1 } = failure;
    const freshNeighbours = freshByFolder.get(folderOf(test))! - Number(isFresh[at]);
    const judgements = pastsOf(failure).map((past, history): Judgement => {
      const record = records[at]![history]!;
      const likeFlakes = flakesLike(message, [...record.flakes, ...(past.flakesElsewhere ?? [])]);
      const facts = { test, kind: kindOfState(state), attempts, history, record, likeFlakes, freshNeighbours };
      const ground = groundAtBase(failure, past, facts) ?? groundByFlakes(failure, past, facts);
      if (ground) return { ...facts, ground };
      const isBreak = chanceOfBreak(featuresOf(record, facts.kind, freshNeighbours), model) >= model.threshold;
      return { ...facts, isByModel: true, ground: isBreak ? 'unlike-its-flakes' : excuseBy(likeFlakes) };
    });
    const best = judgements.reduce((first, other) => (isMoreTelling(other, first) ? other : first));
    const passesElsewhere = judgements.some(({ record }) => record.runs > 0 && record.streak === 0);
    return best.ground === 'fails-at-base' && passesElsewhere ? { ...best, ground: 'configurations-differ' } : best;
  });
}

function groundAtBase({ state, message }: Failure, past: Past, { record, likeFlakes }: Facts): Ground | undefined {
  const { streak, streakKind, streakDetails, flakes } = record;
  const kind = kindOfState(state);
  if (past.outage && areAlike(message, past.outage.message)) return 'outage';
  if (record.runs === 0) return past.flakesElsewhere?.length ? undefined : 'no-history';
  const like = (past.isRenameGuessed ? flakesLike : failuresLike)(message, streakDetails);
  const failsAlike = kind <= streakKind && (streakDetails.length === 0 || like.length > 0);
  if (failsAlike && !past.absence)
    return likeFlakes.length === 0 || flakes.length < OFTEN || streak > BRIEF
      ? (past.doubt ?? 'fails-at-base')
      : 'flakes';
  if (state & PASSED_ON_RETRY && (record.hasFailedThisWay || kind !== KINDS.crash)) return 'passed-on-retry';
  return past.absence && 'not-run-at-base';
}

/** Undefined leaves it to the model, which is for histories without messages. */
function groundByFlakes(
  { message }: Failure,
  { flakesElsewhere = [] }: Past,
  { record, likeFlakes, attempts, kind, freshNeighbours }: Facts,
): Ground | undefined {
  if (likeFlakes.length === 0) {
    if (record.flakes.length + flakesElsewhere.length > 0 || kind <= record.streakKind) return 'other-message';
    return record.failures === 0 ? 'never-failed' : record.hasFailedThisWay ? 'was-fixed' : 'other-kind';
  }
  if (likeFlakes.every((flake) => flake.attempts < attempts)) return 'more-attempts';
  if (message && likeFlakes.some((flake) => flake.message)) return groundByLikeFlakes(message, likeFlakes, record);
  const hasFreshProof = record.passedReruns > 0 && record.sinceFailure < PROOF_LASTS && freshNeighbours === 0;
  if (flakesElsewhere.length > 0 || record.passedReruns >= 2 || hasFreshProof) return 'flakes';
  return record.sinceOutright < JUST_NOW || record.recentStreaks >= OFTEN ? excuseBy(likeFlakes) : undefined;
}

/** Without proof it takes several, since a commit that is soon fixed also fails just once. */
function groundByLikeFlakes(message: string, flakes: readonly Flake[], { runs }: TestRecord): Ground {
  if (flakes.some(isProven)) return 'flakes';
  const weight = sumOf(flakes, ({ sign, attempts }) => (sign === 'lone' && attempts === 1 ? 1 : 0.5));
  if (isTransient(message)) return weight >= 2 ? 'flakes' : weight >= 1 ? 'too-few-flakes' : 'was-fixed';
  return weight >= Math.max(OFTEN, LEAST_RATE * runs) ? 'flakes' : weight >= 2 ? 'too-few-flakes' : 'was-fixed';
}

export const isProven = ({ sign }: Flake): boolean => sign === 'passed-again';

const excuseBy = (flakes: readonly Flake[]): Ground =>
  flakes.length >= 2 || flakes.some(isProven) ? 'flakes' : 'too-few-flakes';

const RANKS: Record<VerdictWord, number> = { failing: 2, flaky: 1, new: 0 };

/** Higher for a better excuse. */
export const leniencyOf = (ground: Ground): number => (isUnsure(ground) ? 0.5 : RANKS[GROUNDS[ground]]);

/** The failure may have come from any configuration that matches, so the best excuse counts. */
function isMoreTelling(a: Judgement, b: Judgement): boolean {
  const order = leniencyOf(a.ground) - leniencyOf(b.ground) || a.record.failures - b.record.failures;
  return (order || a.record.runs - b.record.runs) > 0;
}
