import { type BuildProfile, isObjectFile } from '@libs/domain/build-times/build-profile';
import { sumOf } from '@libs/support/collections';
import { counted } from '@libs/support/wording';
import { BuildPair } from './build-pair';
import { summedUsOf } from './build-totals';
import type { Cause } from './cause';
import { includeCauses } from './include-causes';
import { fileCauses, headerCauses, newFileCauses, newStepCauses, spreadCauses, stepCauses } from './time-causes';
import { compiledBy, untracedSteps } from './untraced-steps';

/** A cause is named from this share of the build, but within these bounds. */
const NAMED = { share: 0.005, leastUs: 50_000, alwaysUs: 5_000_000 };
/** Of the head's time, so much must be in files that the base has too. */
const LEAST_OVERLAP = 0.5;
/** So large a rise needs a cause, or else another try. */
const UNEXPLAINED_RISE = 1.25;
const MOST_CAUSES = 50;

export interface BuildComparison {
  /** The worst first. Empty if the difference is only noise. */
  causes: Cause[];
  /** The summed times, if the two builds did the same work. */
  totals?: { base_us: number; head_us: number };
  /** How much longer the head's machine took for the same headers. */
  slowness?: number;
  /** Why a cause may have been missed, in whole sentences. */
  doubts: string[];
}

export function compareBuilds(base: BuildProfile, head: BuildProfile): BuildComparison {
  const pair = base.clang && head.clang && new BuildPair(base.clang, head.clang);
  const areWhole = base.kind !== 'incremental' && base.kind === head.kind;
  const leastUs = Math.min(Math.max(NAMED.share * summedUsOf(head), NAMED.leastUs), NAMED.alwaysUs);
  const large = (causes: readonly Cause[]): Cause[] => causes.filter(({ net_us }) => net_us >= leastUs);
  const untraced = { base: untracedSteps(base), head: untracedSteps(head) };
  const oneSided = new Set(pair ? tracedOnOneSide(pair, untraced) : []);
  const untracedNow = new Set(untraced.head);
  const isUntraced = (name: string): boolean => !pair || !isObjectFile(name) || untracedNow.has(name);
  const causes = large([
    ...(pair ? traceCauses(pair, base.kind === 'clean', large).filter(({ name }) => !oneSided.has(name)) : []),
    ...stepCauses(base.ninja?.timeline ?? [], head.ninja?.timeline ?? [], isUntraced),
    ...(pair && base.kind === 'clean' && base.ninja && head.ninja
      ? newStepCauses(base.ninja, head.ninja, isUntraced)
      : []),
    ...(areWhole ? stepCauses(base.xcode?.phases ?? [], head.xcode?.phases ?? [], () => true) : []),
  ]);
  const part = (['clang', 'ninja', 'xcode'] as const).find((key) => base[key] && head[key]);
  const totals =
    areWhole && part
      ? { base_us: summedUsOf({ [part]: base[part] }), head_us: summedUsOf({ [part]: head[part] }) }
      : undefined;
  return {
    causes: causes.sort((a, b) => b.net_us - a.net_us).slice(0, MOST_CAUSES),
    totals,
    slowness: pair?.slowness,
    doubts: [
      ...(part ? doubtsOn(base, head, pair, totals, causes) : ['The two builds have no kind of file in common.']),
      ...(oneSided.size > 0
        ? [
            `Both builds compiled ${counted(oneSided.size, 'file')} of which only one has a trace, such as ${[...oneSided][0]}.`,
          ]
        : []),
    ],
  };
}

/** The files that look new or removed only because the other build has no trace of them. */
function tracedOnOneSide(
  { base, head, fileMatches }: BuildPair,
  untraced: { base: string[]; head: string[] },
): string[] {
  const shared = new Set(fileMatches);
  const added = head.files.flatMap(({ path }, at) => (fileMatches[at] === undefined ? path : []));
  const removed = base.files.flatMap(({ path }, at) => (shared.has(at) ? [] : path));
  return [...compiledBy(untraced.base, added), ...compiledBy(untraced.head, removed)];
}

function traceCauses(pair: BuildPair, isBaseWhole: boolean, large: (causes: Cause[]) => Cause[]): Cause[] {
  const isPartial = pair.sharedFiles().length < pair.base.files.length;
  const named = large([...includeCauses(pair, isPartial), ...headerCauses(pair), ...fileCauses(pair)]);
  const explainedUs = sumOf(named, ({ us }) => us);
  return [...named, ...spreadCauses(pair, explainedUs), ...(isBaseWhole ? newFileCauses(pair) : [])];
}

function doubtsOn(
  base: BuildProfile,
  head: BuildProfile,
  pair: BuildPair | undefined,
  totals: BuildComparison['totals'],
  causes: readonly Cause[],
): string[] {
  if (pair) {
    if (pair.overlap < LEAST_OVERLAP) return ["Most of this build's time is in files that the base did not compile."];
    const isShort = head.kind === 'clean' && pair.head.traces < LEAST_OVERLAP * pair.base.traces;
    return isShort ? ['This build compiled under half as many files as the base. Did it stop early?'] : [];
  }
  if (base.clang || head.clang) return ['Only one of the two builds has traces, so no header can be compared.'];
  if (!totals) return ['Without traces, only two clean builds can be compared as a whole.'];
  const explainedUs = sumOf(causes, ({ us }) => us);
  return totals.head_us - explainedUs > UNEXPLAINED_RISE * totals.base_us
    ? ['Many steps are slower. Without traces, a slower build cannot be told from a busier machine.']
    : [];
}

/** `least` is the share of the build from which a cause fails it. A new file does not: all code takes time to compile. */
export function gateOutcome(
  { causes, doubts }: BuildComparison,
  base: BuildProfile,
  least: number,
): 'pass' | 'fail' | 'unsure' {
  const extraUs = sumOf(causes, ({ kind, net_us }) => (kind === 'new' ? 0 : net_us));
  if (extraUs > 0 && extraUs >= least * summedUsOf(base)) return 'fail';
  return doubts.length > 0 ? 'unsure' : 'pass';
}
