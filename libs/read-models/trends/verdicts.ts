import { type State, stateOf } from '@libs/analysis/states';
import { explain, type MassFailure, massFailureOf, type Verdict } from '@libs/analysis/verdicts/explain';
import { type Failure, judgeFailures } from '@libs/analysis/verdicts/judge';
import type { VerdictQuestion } from '@libs/analysis/verdicts/question';
import { VERDICT_COMMITS } from '@libs/analysis/verdicts/record';
import { Classifier } from '@libs/domain/classification/classifier';
import { sumOf } from '@libs/domain/collections';
import { DEFAULT_PARTITION, partitionOf } from '@libs/domain/commits/branches';
import { firstUuidAt } from '@libs/domain/commits/commit';
import type { Configuration } from '@libs/domain/configurations/configuration';
import { testsByName } from '../catalogue/catalogue.tables';
import { boundOf } from '../commits/uuid-bounds';
import type { ReadView } from '../read-view';
import { selectionOf } from '../runs/run-selection';
import { Timeline, timelinesOf } from './timeline';

export interface Verdicts {
  verdicts: Record<string, Verdict>;
  /** The configurations whose history was used, and the newest commit that each had tested at the base. */
  history: { configuration: Configuration; uuid: number }[];
  mass_failure?: MassFailure;
}

/** A configuration that had been idle for this long at the base counts only if all that match had. */
const IDLE_UUIDS = firstUuidAt(14 * 86_400);

export async function verdictsOf(view: ReadView, suite: string, question: VerdictQuestion): Promise<Verdicts> {
  const timelines = await timelinesAtBase(view, suite, question);
  const keys = question.failures.map(([name]) => ({ suite, name: name.toWellFormed() }));
  const numbers = (await view.tables.getMany(testsByName, keys)).map((row) => row?.number);
  const known = [...new Set(numbers.filter((number) => number !== undefined))].sort((a, b) => a - b);
  const histories = timelines.map((timeline) => timeline.historiesOf(known));

  const failures = question.failures.map(([test, actual], at): Failure => ({
    test,
    state: stateOfFailure(actual, view.classifier),
    histories: numbers[at] === undefined ? [] : histories.map((byNumber) => byNumber.get(numbers[at]!)!),
  }));
  const judgements = judgeFailures(failures);
  const testsInRun = Math.max(
    0,
    ...timelines.map(({ runs, uuids }) =>
      sumOf(
        runs.filter(({ uuid }) => uuid === uuids.at(-1)),
        ({ tests }) => tests,
      ),
    ),
  );
  const mass = massFailureOf(judgements, testsInRun);
  const verdicts = judgements.map((judgement, at): [string, Verdict] => {
    const history = failures[at]!.histories[judgement.history];
    const source = history && { history, configuration: timelines[judgement.history]!.configuration };
    return [judgement.test, explain(judgement, source, mass !== undefined)];
  });
  return {
    verdicts: Object.fromEntries(verdicts),
    history: timelines.map(({ configuration, uuids }) => ({ configuration, uuid: uuids.at(-1)! })),
    mass_failure: mass,
  };
}

/** The asker says that it failed, so a word that the rules do not take for a failure stands for a plain one. */
function stateOfFailure(actual: string, classifier: Classifier): State {
  const words = classifier.parse(actual);
  return stateOf(words & classifier.failures ? words : classifier.anyFailure, classifier.passes, classifier);
}

/** A branch that has no runs up to the base yet is judged by the default branch. */
async function timelinesAtBase(
  view: ReadView,
  suite: string,
  { filter, ref, uuid, branch }: VerdictQuestion,
): Promise<Timeline[]> {
  const base = await boundOf(view, { refs: ref === undefined ? undefined : [ref] }, 'highest');
  const bound = ref !== undefined ? { before_ref: [ref] } : uuid !== undefined ? { before_uuid: [uuid] } : {};
  for (const partition of new Set([partitionOf(branch ?? base?.commit?.branch), DEFAULT_PARTITION])) {
    const selection = await selectionOf(
      view,
      { ...filter, ...bound, recent: false, branch: [partition] },
      VERDICT_COMMITS,
    );
    const timelines: Timeline[] = [];
    for await (const timeline of timelinesOf(view, suite, selection, { commits: VERDICT_COMMITS }))
      timelines.push(timeline);
    const newest = Math.max(...timelines.map(({ uuids }) => uuids.at(-1)!));
    if (timelines.length > 0) return timelines.filter(({ uuids }) => uuids.at(-1)! >= newest - IDLE_UUIDS);
  }
  return [];
}
