import type { Configuration } from '@libs/domain/configurations/configuration';
import type { Quarantine } from '@libs/domain/quarantine';
import { counted } from '@libs/support/wording';
import { isOutright } from '../states';
import { type Ground, GROUNDS, isUnsure, type VerdictWord } from './grounds';
import type { Judgement, Past } from './judge';
import { reasonFor } from './reasons';

export interface Verdict {
  verdict: VerdictWord;
  reason: string;
  ground: Ground;
  /** The evidence is too thin to excuse it, so a gate should not pass. */
  unsure?: true;
  /** Its history goes on from that of this name. */
  former_name?: string;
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
  /** Whatever the verdict, it then fails no gate. */
  quarantine?: Quarantine;
}

export interface MassFailure {
  new_failures: number;
  description: string;
}

const MASS = { failures: 20, fewestInSmallSuite: 5 };
const RUNS_SHOWN = 40;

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
  source: { configuration: Configuration; history: Past } | undefined,
  isMass: boolean,
): Verdict {
  const { ground, record } = judgement;
  const isPartOfMass = isMass && GROUNDS[ground] === 'new';
  return {
    verdict: GROUNDS[ground],
    reason: reasonFor(judgement, source?.history) + (isPartOfMass ? ' It is part of a mass failure.' : ''),
    ground,
    ...(isUnsure(ground) && { unsure: true }),
    former_name: source?.history.formerName,
    configuration: record.runs > 0 ? source?.configuration : undefined,
    runs: record.runs,
    failures: record.failures,
    flakes: record.flakes.length,
    last_failure_uuid: record.lastFailure,
    failing_since_uuid: record.streakSince,
    recent: source ? lettersOf(source.history.states.subarray(-RUNS_SHOWN)) : '',
    ...(isPartOfMass && { mass_failure: true }),
  };
}

export function lettersOf(states: Uint8Array): string {
  return Array.from(states, (state) => (isOutright(state) ? '.FTC' : '.ftc')[state >> 2]).join('');
}
