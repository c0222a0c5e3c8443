import { continued, type State, stateOf } from '@libs/analysis/states';
import { explain, type MassFailure, massFailureOf, type Verdict } from '@libs/analysis/verdicts/explain';
import { type Failure, judgeFailures } from '@libs/analysis/verdicts/judge';
import type { VerdictQuestion } from '@libs/analysis/verdicts/question';
import { VERDICT_COMMITS } from '@libs/analysis/verdicts/record';
import { Classifier } from '@libs/domain/classification/classifier';
import { sumOf } from '@libs/domain/collections';
import { DEFAULT_PARTITION, partitionOf } from '@libs/domain/commits/branches';
import { firstUuidAt } from '@libs/domain/commits/commit';
import type { Configuration } from '@libs/domain/configurations/configuration';
import { filterOfConfiguration } from '@libs/domain/configurations/configuration-filter';
import { testsByName } from '../catalogue/catalogue.tables';
import { boundOf } from '../commits/uuid-bounds';
import type { ReadView } from '../read-view';
import { type RunParameters, selectionOf } from '../runs/run-selection';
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
  const sources = await timelinesAtBase(view, suite, question);
  const timelines = sources.map(({ timeline }) => timeline);
  const keys = question.failures.map(([name]) => ({ suite, name: name.toWellFormed() }));
  const numbers = (await view.tables.getMany(testsByName, keys)).map((row) => row?.number);
  const known = [...new Set(numbers.filter((number) => number !== undefined))].sort((a, b) => a - b);
  const histories = sources.map(({ timeline, earlier }) => [earlier?.historiesOf(known), timeline.historiesOf(known)]);

  const failures = question.failures.map(([test, actual], at): Failure => ({
    test,
    state: stateOfFailure(actual, view.classifier),
    histories:
      numbers[at] === undefined
        ? []
        : histories.map(([earlier, own]) => continued(earlier?.get(numbers[at]!), own!.get(numbers[at]!)!)),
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

/** On a branch, each timeline comes after the default branch's, which a young branch would know too little without. */
async function timelinesAtBase(
  view: ReadView,
  suite: string,
  { filter, ref, uuid, branch }: VerdictQuestion,
): Promise<{ timeline: Timeline; earlier?: Timeline }[]> {
  const read = async (parameters: RunParameters, commits: number): Promise<Timeline[]> => {
    const selection = await selectionOf(view, { ...parameters, recent: false }, commits);
    const timelines: Timeline[] = [];
    for await (const timeline of timelinesOf(view, suite, selection, { commits })) timelines.push(timeline);
    const newest = Math.max(...timelines.map(({ uuids }) => uuids.at(-1)!));
    return timelines.filter(({ uuids }) => uuids.at(-1)! >= newest - IDLE_UUIDS);
  };
  const base = await boundOf(view, { refs: ref === undefined ? undefined : [ref] }, 'highest');
  const upToBase = {
    ...filter,
    ...(ref !== undefined ? { before_ref: [ref] } : uuid !== undefined && { before_uuid: [uuid] }),
  };
  const partition = partitionOf(branch ?? base?.commit?.branch);
  const own = partition === DEFAULT_PARTITION ? [] : await read({ ...upToBase, branch: [partition] }, VERDICT_COMMITS);
  if (own.length === 0) return (await read(upToBase, VERDICT_COMMITS)).map((timeline) => ({ timeline }));
  return Promise.all(
    own.map(async (timeline) => {
      const before = { ...filterOfConfiguration(timeline.configuration), before_uuid: [timeline.uuids[0]! - 1] };
      const [earlier] = await read(before, VERDICT_COMMITS - new Set(timeline.uuids).size);
      return { timeline, earlier };
    }),
  );
}
