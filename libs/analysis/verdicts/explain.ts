import type { Configuration } from '@libs/domain/configurations/configuration';
import { counted } from '@libs/domain/wording';
import { isOutright, KINDS, type TestHistory } from '../states';
import { type Ground, GROUNDS, type Judgement, type VerdictWord } from './judge';

export interface Verdict {
  verdict: VerdictWord;
  reason: string;
  ground: Ground;
  /** The rest is from the configuration that decided it, up to the base commit. */
  configuration?: Configuration;
  runs: number;
  failures: number;
  flakes: number;
  last_failure_uuid?: number;
  failing_since_uuid?: number;
  /** The latest runs, oldest first: "." passed, F failed, T timed out, C crashed. Lower case passed on a retry. */
  recent: string;
  mass_failure?: true;
}

export interface MassFailure {
  new_failures: number;
  description: string;
}

const MASS = { failures: 20, fewestInSmallSuite: 5 };
const RUNS_SHOWN = 40;
const VERBS = new Map<number, string>([
  [KINDS.failure, 'given a wrong result'],
  [KINDS.timeout, 'timed out'],
  [KINDS.crash, 'crashed'],
]);

/** So many new failures, or half of a small suite, seldom have a cause each. */
export function massFailureOf(judgements: readonly Judgement[], testsInRun: number): MassFailure | undefined {
  const count = judgements.filter(({ ground }) => GROUNDS[ground] === 'new').length;
  const isMostOfSuite = count >= MASS.fewestInSmallSuite && testsInRun > 0 && 2 * count >= testsInRun;
  if (count < MASS.failures && !isMostOfSuite) return undefined;
  return {
    new_failures: count,
    description: `This is a mass failure: ${counted(count, 'test')} newly fail at once. Look for one cause, in the change or on the machine.`,
  };
}

export function explain(
  judgement: Judgement,
  source: { configuration: Configuration; history: TestHistory } | undefined,
  isMass: boolean,
): Verdict {
  const { ground, record } = judgement;
  const isPartOfMass = isMass && GROUNDS[ground] === 'new';
  return {
    verdict: GROUNDS[ground],
    reason: reasonFor(judgement) + (isPartOfMass ? ' It is part of a mass failure.' : ''),
    ground,
    configuration: record.runs > 0 ? source?.configuration : undefined,
    runs: record.runs,
    failures: record.failures,
    flakes: record.flakes,
    last_failure_uuid: record.lastFailure,
    failing_since_uuid: record.streakSince,
    recent: source ? lettersOf(source.history.states.subarray(-RUNS_SHOWN)) : '',
    ...(isPartOfMass && { mass_failure: true }),
  };
}

export function lettersOf(states: Uint8Array): string {
  return Array.from(states, (state) => (isOutright(state) ? '.FTC' : '.ftc')[state >> 2]).join('');
}

function reasonFor({ ground, record, kind, freshNeighbours }: Judgement): string {
  const runs = counted(record.runs, 'run');
  const last =
    record.sinceFailure === 0
      ? 'the latest one included'
      : `last ${counted(record.sinceFailure, 'run')} before the base`;
  const past = `failed in ${record.failures.toLocaleString('en')} of ${runs}, ${last}`;
  switch (ground) {
    case 'no-history':
      return 'There is no history for this test in this configuration, so nothing excuses it.';
    case 'never-failed':
      return `It has not failed in the last ${runs}.`;
    case 'other-kind':
      return `It has never ${VERBS.get(kind)} before. It ${past}, but in another way.`;
    case 'was-fixed':
      return `It ${past}, but that was a break which has been fixed, not a flake.`;
    case 'unlike-its-flakes':
      return freshNeighbours > 0
        ? `It has flaked before (${past}), but ${counted(freshNeighbours, 'steady test')} in its folder failed with it.`
        : `It has flaked too seldom to explain this: it ${past}.`;
    case 'fails-at-base':
      return `It already fails at the base commit: in the last ${record.streak === 1 ? 'run' : `${counted(record.streak, 'run')} in a row`}.`;
    case 'passed-on-retry':
      return 'It passed on a retry in this very run.';
    case 'flakes':
      return `It comes and goes without this change: it ${past}.`;
  }
}
