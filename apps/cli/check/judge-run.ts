import { isLoadError } from '@libs/analysis/failure-messages';
import type { Verdict } from '@libs/analysis/verdicts/explain';
import { decideGate, type GateDecision, hasStoppedEarly } from '@libs/analysis/verdicts/gate';
import { requestTo } from '@libs/api/requests';
import type { AskedConfiguration, SentQuestion, Verdicts } from '@libs/api/verdicts';
import { outcomeOf } from '@libs/reports/outcomes';
import type { ReportedRun } from '@libs/reports/read-reports';
import type { Entry } from '@libs/reports/report';
import { namesAsTwin } from '@libs/reports/test-names';
import { type UnexpectedFailure, unexpectedFailuresOf } from '@libs/reports/unexpected-failures';
import { groupedBy } from '@libs/support/collections';
import type { ApiClient } from '../api-client';
import type { ChangeFields } from './describe-change';

export interface CheckOutcome extends Pick<Verdicts, 'history' | 'mass_failure'> {
  suite: string;
  outcome: GateDecision['outcome'];
  tests: number;
  failures: (UnexpectedFailure & Verdict)[];
  /** The tests that failed and then passed in this very run. */
  retried: string[];
  /** How many tests ran at the base, and how many of those this run skips, or lacks altogether. */
  base_tests: number;
  skipped: number;
  missing: number;
  warnings: string[];
}

/** Keeps a question well under the server's limit for a body. */
const BYTES_PER_QUESTION = 2_000_000;
/** More than this are missing for another reason than renames. */
const MOST_MISSING_SENT = 200;

/** `configurations` are tried in turn, until one has a history. */
export async function judgeRun(
  client: ApiClient,
  suite: string,
  run: ReportedRun,
  change: ChangeFields,
  configurations: readonly AskedConfiguration[],
): Promise<CheckOutcome> {
  const { distinct, skipped, unlisted_passes: unlisted, warnings } = run.summary;
  const ran = distinct - skipped + unlisted;
  const ask = (fields: SentQuestion): Promise<Verdicts> =>
    client.call(
      requestTo('POST /api/verdicts/:suite', { path: { suite }, body: { ...change, tests_run: ran, ...fields } }),
    );
  const found = await findHistory(configurations, ask);
  const { configuration, history, notes, base_tests: atBase = [] } = found;

  const tests = withNamesAtBase(run.tests, atBase);
  const outcomes = new Map(tests.map(({ name, attempts }) => [name, outcomeOf(attempts)]));
  // A report that gives passes only as a number does not tell which tests it lacks.
  const missing = unlisted > 0 ? [] : atBase.filter((name) => !outcomes.has(name));
  const failures: CheckOutcome['failures'] = [];
  let mass: Verdicts['mass_failure'];
  let { stale } = found;
  for (const some of inQuestions(unexpectedFailuresOf(tests))) {
    const answer = await ask({
      configuration,
      missing: missing.length <= MOST_MISSING_SENT ? missing : [],
      failures: Object.fromEntries(some.map(({ test, ...failure }) => [test, failure])),
    });
    for (const failure of some) failures.push({ ...failure, ...answer.verdicts[failure.test]! });
    mass ??= answer.mass_failure;
    stale ??= answer.stale;
  }

  const { outcome, isUntested } = decideGate(failures, ran, atBase.length);
  const last = tests.findLast(({ name }) => outcomes.get(name) !== 'skipped')?.name;
  const isCutShort =
    outcome === 'pass' &&
    history.length > 0 &&
    failures.some(({ test }) => test === last) &&
    hasStoppedEarly(ran, Math.min(...history.map(({ fewest_tests }) => fewest_tests)));
  const judged = new Set(failures.map(({ test }) => test));
  const notLoaded = failures.filter(({ verdict, message = '' }) => verdict === 'failing' && isLoadError(message));
  return {
    suite,
    outcome: stale || isCutShort || (outcome === 'pass' && run.doubts.length > 0) ? 'unsure' : outcome,
    tests: distinct,
    failures,
    retried: tests.map(({ name }) => name).filter((name) => outcomes.get(name) === 'flaky' && !judged.has(name)),
    base_tests: atBase.length,
    skipped: atBase.filter((name) => outcomes.get(name) === 'skipped').length,
    missing: missing.length,
    history,
    mass_failure: mass,
    warnings: [
      ...(stale ? [stale] : []),
      ...(isUntested ? ['Nearly all that ran failed, so nothing was really tested.'] : []),
      ...(isCutShort
        ? ['The run seems to have stopped at a failure that is not new, so the rest was not tested.']
        : []),
      ...(outcome === 'pass' && notLoaded.length > 0
        ? ['Some code cannot be loaded, here as at the base, so its tests have not run.']
        : []),
      ...run.doubts,
      ...notes.filter((note) => note !== stale),
      ...warnings.filter((warning) => !run.doubts.includes(warning)),
    ],
  };
}

/** A test's name has its folder only while its twin is in the same upload, which it may have been at the base. */
function withNamesAtBase(tests: readonly Entry[], atBase: readonly string[]): Entry[] {
  const twins = new Set(atBase.filter((name) => name.endsWith(')')));
  if (twins.size === 0) return [...tests];
  const known = new Set(atBase);
  return tests.map((test) => {
    const name = known.has(test.name) ? undefined : namesAsTwin(test).find((candidate) => twins.has(candidate));
    return name ? { ...test, name } : test;
  });
}

/** It asks even when nothing failed, so that a wrong address or base shows at once. */
async function findHistory(
  candidates: readonly AskedConfiguration[],
  ask: (fields: SentQuestion) => Promise<Verdicts>,
): Promise<Verdicts & { configuration: AskedConfiguration }> {
  let answer: Verdicts | undefined;
  for (const configuration of candidates) {
    answer = await ask({ configuration, failures: {}, list_tests: true });
    // Each further question would wait for the read models again.
    if (answer.stale && answer.history.length === 0) return { ...answer, configuration };
    if (answer.history.length === 0) continue;
    const note =
      'This very configuration has no history, so others stood in for it. Flags such as --platform narrow them.';
    return {
      ...answer,
      configuration,
      notes: configuration === candidates[0] ? answer.notes : [...answer.notes, note],
    };
  }
  const note = 'The server has no run of this suite that matches up to the base, so every failure counts as new.';
  return { ...answer!, configuration: candidates[0]!, notes: [...answer!.notes, note] };
}

function inQuestions(failures: readonly UnexpectedFailure[]): UnexpectedFailure[][] {
  let bytes = 0;
  return groupedBy(failures, (failure) =>
    Math.floor((bytes += Buffer.byteLength(JSON.stringify(failure))) / BYTES_PER_QUESTION),
  );
}
