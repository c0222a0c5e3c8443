import { BRIEF } from '../spells';
import { folderOf, kindOfState, KINDS, PASSED_ON_RETRY, type State, type TestHistory } from '../states';
import { chanceOfBreak, featuresOf, type Model, MODEL } from './model';
import { RECENT_RUNS, recordOf, type TestRecord } from './record';

export type VerdictWord = 'new' | 'failing' | 'flaky';

/** Each ground for a verdict, and the verdict that it gives. */
export const GROUNDS = {
  'no-history': 'new',
  'never-failed': 'new',
  'other-kind': 'new',
  'was-fixed': 'new',
  'unlike-its-flakes': 'new',
  'fails-at-base': 'failing',
  'passed-on-retry': 'flaky',
  flakes: 'flaky',
} as const satisfies Record<string, VerdictWord>;
export type Ground = keyof typeof GROUNDS;

export interface Failure {
  test: string;
  state: State;
  /** One for each configuration that the question matches. */
  histories: readonly TestHistory[];
}

export interface Judgement {
  test: string;
  kind: number;
  ground: Ground;
  /** Which of the histories decided it, and what that says. */
  history: number;
  record: TestRecord;
  freshNeighbours: number;
  /** No rule settled it, so the model did. */
  isByModel?: true;
}

const JUST_NOW = 5;
const OFTEN = 3;
const NO_HISTORY: TestHistory = { states: new Uint8Array(), uuids: [] };

/** The failures of one run are judged together, since a real break tends to take its neighbours along. */
export function judgeFailures(failures: readonly Failure[], model: Model = MODEL): Judgement[] {
  const records = failures.map(({ state, histories }) =>
    (histories.length > 0 ? histories : [NO_HISTORY]).map((history) => recordOf(history, kindOfState(state))),
  );
  const isFresh = records.map((own) => own.every(({ sinceOutright }) => sinceOutright >= RECENT_RUNS));
  const freshByFolder = new Map<string, number>();
  failures.forEach(({ test }, at) =>
    freshByFolder.set(folderOf(test), (freshByFolder.get(folderOf(test)) ?? 0) + Number(isFresh[at])),
  );

  return failures.map(({ test, state }, at) => {
    const kind = kindOfState(state);
    const freshNeighbours = freshByFolder.get(folderOf(test))! - Number(isFresh[at]);
    const judgements = records[at]!.map((record, history): Judgement => {
      const facts = { test, kind, history, record, freshNeighbours };
      const ground = groundByRule(record, state);
      if (ground) return { ...facts, ground };
      const features = featuresOf(record, kind, freshNeighbours);
      return {
        ...facts,
        isByModel: true,
        ground: chanceOfBreak(features, model) >= model.threshold ? 'unlike-its-flakes' : 'flakes',
      };
    });
    return judgements.reduce((best, other) => (isMoreTelling(other, best) ? other : best));
  });
}

function groundByRule(record: TestRecord, state: State): Ground | undefined {
  const { streak, flakes } = record;
  const kind = kindOfState(state);
  if (record.runs === 0) return 'no-history';
  if (kind <= record.streakKind) {
    return flakes < OFTEN || streak > BRIEF ? 'fails-at-base' : 'flakes';
  }
  if (state & PASSED_ON_RETRY && (record.hasFailedThisWay || kind !== KINDS.crash)) return 'passed-on-retry';
  if (record.failures === 0) return 'never-failed';
  if (!record.hasFailedThisWay) return 'other-kind';
  if (flakes === 0) return 'was-fixed';
  return record.sinceOutright < JUST_NOW || record.recentSpells >= OFTEN ? 'flakes' : undefined;
}

const RANKS: Record<VerdictWord, number> = { failing: 2, flaky: 1, new: 0 };

/** The failure may have come from any configuration that matches, so an excuse from one is enough. */
function isMoreTelling(a: Judgement, b: Judgement): boolean {
  const order = RANKS[GROUNDS[a.ground]] - RANKS[GROUNDS[b.ground]] || a.record.failures - b.record.failures;
  return (order || a.record.runs - b.record.runs) > 0;
}
