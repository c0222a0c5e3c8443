import { kindOfState, type State, stateOf } from '@libs/analysis/states';
import { explain, massFailureOf, type Verdict } from '@libs/analysis/verdicts/explain';
import { type Failure, judgeFailures, leniencyOf, type Past } from '@libs/analysis/verdicts/judge';
import type { VerdictQuestion } from '@libs/analysis/verdicts/question';
import type { Verdicts } from '@libs/api/verdicts';
import type { Classifier } from '@libs/domain/classification/classifier';
import { partitionOf } from '@libs/domain/commits/branches';
import { uuidOf } from '@libs/domain/commits/commit';
import type { ReadView } from '../read-view';
import type { ProjectView } from '../shared/projects/project-views';
import { ALL_TIME } from '../shared/runs/run-selection';
import { quarantinesInForce } from '../shared/tests/quarantined-tests';
import { type FailedRun, failedRunsElsewhere } from '../shared/timelines/other-branches';
import { describeSources } from './describe-sources';
import { doubtsOf, outagesAround } from './doubts';
import { failuresOfChange, flakesElsewhere } from './evidence-elsewhere';
import { type Base, findBase } from './find-base';
import { type AskedTest, askedTestsOf, pastsIn, sortedNumbers } from './histories-at-base';
import { projectsAskedAbout } from './projects-asked-about';
import { type Source, timelinesAtBase } from './timelines-at-base';

/** A client that does not know `stale` still shows the note, and excuses nothing. */
export function markedStale(answer: Verdicts, stale: string): Verdicts {
  const verdicts = Object.entries(answer.verdicts).map(([test, verdict]): [string, Verdict] => [
    test,
    { ...verdict, unsure: true },
  ]);
  return { ...answer, verdicts: Object.fromEntries(verdicts), notes: [stale, ...answer.notes], stale };
}

export async function verdictsOf(view: ReadView, suite: string, question: VerdictQuestion): Promise<Verdicts> {
  const { views, notes } = await projectsAskedAbout(view, suite, question);
  const answers: Verdicts[] = [];
  for (const project of views) answers.push(await verdictsInProject(project, suite, question));
  const [first = { ...judge(view, question, [], []), history: [], notes: [] }, ...others] = answers;
  const answer = others.reduce(stricter, first);
  const quarantined = await quarantinesInForce(question.failures.length > 0 ? views : [], suite);
  const verdicts = Object.entries(answer.verdicts).map(([test, verdict]): [string, Verdict] => [
    test,
    { ...verdict, quarantine: quarantined.get(test) },
  ]);
  return { ...answer, verdicts: Object.fromEntries(verdicts), notes: [...notes, ...answer.notes] };
}

/** Where nothing tells the project, one's failure must not excuse another's. */
function stricter(a: Verdicts, b: Verdicts): Verdicts {
  const verdicts = Object.entries(a.verdicts).map(([test, own]): [string, Verdict] => {
    const other = b.verdicts[test]!;
    return [
      test,
      other.runs > 0 && (own.runs === 0 || leniencyOf(other.ground) < leniencyOf(own.ground)) ? other : own,
    ];
  });
  return {
    verdicts: Object.fromEntries(verdicts),
    history: [...a.history, ...b.history],
    notes: [...a.notes, ...b.notes],
    mass_failure: a.mass_failure && b.mass_failure,
  };
}

async function verdictsInProject(view: ProjectView, suite: string, question: VerdictQuestion): Promise<Verdicts> {
  const base = await findBase(view, question);
  const { sources, notes } = await timelinesAtBase(view, suite, question, base);
  const described = await describeSources(sources, base, question.listsTests);
  const evidence = sources.length > 0 && question.failures.length > 0 ? await evidenceOf(sources, question, base) : [];
  return {
    ...judge(view, question, sources, evidence, Math.max(0, ...described.history.map(({ tests }) => tests))),
    ...described,
    notes: sources.length > 0 ? [...base.notes, ...notes, ...described.notes] : [],
  };
}

/** For each failure. */
type Evidence = Pick<Failure, 'histories' | 'attempts'>[];

async function evidenceOf(sources: readonly Source[], question: VerdictQuestion, base: Base): Promise<Evidence> {
  const { scope } = sources[0]!;
  const tests = await askedTestsOf(sources[0]!, question);
  // A change does not excuse itself.
  const own = question.change?.branches.map(partitionOf) ?? [];
  const elsewhere = (await failedRunsElsewhere(scope, ALL_TIME)).filter(({ branch }) => !own.includes(branch));
  const pasts: Past[][] = [];
  for (const source of sources) pasts.push(await pastsWithEvidence(source, question, base, tests, elsewhere));
  const failed = await failuresOfChange(scope, question, sortedNumbers(tests));
  return tests.map(({ number }, at) => ({
    histories: pasts.map((inSource) => inSource[at]!),
    attempts: Math.max(question.failures[at]!.attempts ?? 1, failed.get(number ?? -1) ?? 0),
  }));
}

async function pastsWithEvidence(
  source: Source,
  question: VerdictQuestion,
  base: Base,
  tests: readonly AskedTest[],
  elsewhere: readonly FailedRun[],
): Promise<Past[]> {
  const { classifier } = source.scope.view;
  const { failures } = question;
  const pasts = await pastsIn(
    source,
    tests,
    failures.some(({ message, attempts }) => message ?? attempts),
  );
  const kinds = new Map(
    tests.map(({ number = -1 }, at) => [number, kindOfState(stateOfFailure(failures[at]!.actual, classifier))]),
  );
  const [outages, doubts, flakes] = await Promise.all([
    outagesAround(source, question, base, tests, elsewhere),
    doubtsOf(source, question, base, tests, pasts),
    flakesElsewhere(source, elsewhere, kinds),
  ]);
  return pasts.map((past, at) => ({
    ...past,
    outage: outages[at],
    doubt: doubts[at],
    isBehind: base.isGuess || (base.commit && past.uuids.at(-1)! < uuidOf(base.commit)),
    flakesElsewhere: flakes.get(tests[at]!.number ?? -1),
  }));
}

function judge(
  { classifier }: ReadView,
  question: VerdictQuestion,
  sources: readonly Source[],
  evidence: Evidence,
  baseTests = 0,
): Pick<Verdicts, 'verdicts' | 'mass_failure'> {
  const failures = question.failures.map(({ actual, ...asked }, at): Failure => ({
    ...asked,
    state: stateOfFailure(actual, classifier),
    histories: [],
    ...evidence[at],
  }));
  const judgements = judgeFailures(failures);
  const mass = massFailureOf(judgements, baseTests);
  const verdicts = judgements.map((judgement, at): [string, Verdict] => {
    const history = failures[at]!.histories[judgement.history];
    const source = history && { history, configuration: sources[judgement.history]!.timeline.configuration };
    return [judgement.test, explain(judgement, source, mass !== undefined)];
  });
  return { verdicts: Object.fromEntries(verdicts), mass_failure: mass };
}

/** The asker says that it failed, so a word that the rules do not take for a failure stands for a plain one. */
function stateOfFailure(actual: string, classifier: Classifier): State {
  const words = classifier.parse(actual);
  return stateOf(words & classifier.failures ? words : classifier.anyFailure, classifier.passes, classifier);
}
