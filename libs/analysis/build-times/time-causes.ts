// Causes that only times show. A busy machine can double any one of them, so each needs far more than that, or a
// rise in the work that the compiler counted.
import type { CompiledFile, NinjaProfile } from '@libs/domain/build-times/build-profile';
import { sumOf } from '@libs/support/collections';
import { median } from '../measurements/statistics';
import { type BuildPair, steadySelfUs } from './build-pair';
import type { Cause } from './cause';
import { isSystemHeader } from './include-causes';
import { matchPaths } from './match-paths';

/** By what factors time and work must rise together, or time alone. One compile varies more than a header's many. */
const RISE = { time: 1.5, work: 1.2, timeAlone: 3, fileAlone: 5 };
const RISE_OF_ALL = { time: 1.2, work: 1.1 };
const BROUGHT_ALONG = 3;
const LEAST_US = { withWork: 200_000, timeAlone: 1_000_000 };

const causeOf = (kind: Cause['kind'], name: string, extraUs: number, files: number): Cause => {
  const us = Math.round(extraUs);
  return { kind, name, added: [], us, net_us: us, files };
};

/** Headers whose own text takes far longer, in nearly every compile. */
export function headerCauses(pair: BuildPair): Cause[] {
  return pair.head.headers.flatMap((header, at) => {
    const before = pair.baseHeader(at);
    if (!before || before.count === 0 || isSystemHeader(header.path)) return [];
    const was = (before.self_us / before.count) * pair.slowness;
    const extraUs = (steadySelfUs(header) - was) * Math.min(header.count, before.count);
    const least = header.count > 2 ? LEAST_US.withWork : LEAST_US.timeAlone;
    const hasRisen = steadySelfUs(header) >= RISE.timeAlone * Math.max(was, pair.faintUs);
    return hasRisen && extraUs >= least ? causeOf('own', header.path, extraUs, header.count) : [];
  });
}

type Times = Omit<CompiledFile, 'path'>;

/** Below this, a part of a compile is too short to show the machine's speed. */
const LEAST_YARDSTICK_US = 50_000;

/**
 * The time outside the headers, and the backend's, each with what it would be had only the machine changed.
 * A machine is busy in spells, which the part of the same compile just before shows best.
 */
function partsOf(before: Times, now: Times, slowness: number): { us: number; expectedUs: number }[] {
  const scaled = (us: number, yardstick: 'headers_us' | 'frontend_us'): number =>
    us * Math.max(slowness, before[yardstick] > LEAST_YARDSTICK_US ? now[yardstick] / before[yardstick] : 0);
  return [
    { us: now.us - now.headers_us, expectedUs: scaled(Math.max(0, before.us - before.headers_us), 'headers_us') },
    { us: now.backend_us, expectedUs: scaled(before.backend_us, 'frontend_us') },
  ];
}

/** The largest rise of a part that has risen by a factor. */
const extraUsOf = (before: Times, now: Times, slowness: number, factor: number): number =>
  Math.max(
    ...partsOf(before, now, slowness).map(({ us, expectedUs }) => (us >= factor * expectedUs ? us - expectedUs : 0)),
  );

/** Source files that take longer outside their headers, beyond what those now bring along. */
export function fileCauses(pair: BuildPair): Cause[] {
  return pair.sharedFiles().flatMap(([before, file]) => {
    const hasMoreWork = file.work > 0 && file.work >= RISE.work * before.work;
    const extraUs = extraUsOf(before, file, pair.slowness, hasMoreWork ? RISE.time : RISE.fileAlone);
    const least = Math.max(
      hasMoreWork ? LEAST_US.withWork : LEAST_US.timeAlone,
      file.headers_us - before.headers_us * pair.slowness,
    );
    return extraUs >= least ? causeOf('own', file.path, extraUs, 1) : [];
  });
}

export function newFileCauses({ head, base, fileMatches }: BuildPair): Cause[] {
  // The base's list may lack its quickest files.
  const least = base.files.length < base.traces ? RISE.timeAlone * (base.files.at(-1)?.us ?? 0) : 0;
  return head.files.flatMap(({ path, us }, at) =>
    fileMatches[at] === undefined && us > least ? causeOf('new', path, us, 1) : [],
  );
}

/** What a changed flag or a widely used template does: too little in any one file to be named. */
export function spreadCauses(pair: BuildPair, explainedUs: number): Cause[] {
  const shared = pair.sharedFiles();
  const [before, now] = ([0, 1] as const).map((side): Times => {
    const sum = (key: keyof Times): number => sumOf(shared, (files) => files[side][key]);
    const [us, frontend_us, backend_us] = [sum('us'), sum('frontend_us'), sum('backend_us')];
    return { us, frontend_us, backend_us, headers_us: sum('headers_us'), work: sum('work') };
  }) as [Times, Times];
  if (now.work < RISE_OF_ALL.work * Math.max(1, before.work)) return [];
  const wholeUs = before.us * pair.slowness;
  const extraUs = Math.max(
    now.us >= RISE_OF_ALL.time * wholeUs ? now.us - wholeUs : 0,
    extraUsOf(before, now, pair.slowness, RISE.time),
  );
  // A new include also brings templates to instantiate and code to compile.
  const isUnexplained = extraUs > BROUGHT_ALONG * explainedUs && extraUs >= LEAST_US.withWork;
  return isUnexplained ? [causeOf('all', 'The build as a whole', extraUs - explainedUs, shared.length)] : [];
}

export interface TimedStep {
  name: string;
  ms: number;
}

/** Steps that rose far more than the others. `isWanted` leaves out those that a trace explains better. */
export function stepCauses(
  base: readonly TimedStep[],
  head: readonly TimedStep[],
  isWanted: (name: string) => boolean,
): Cause[] {
  const matches = matchPaths(
    base.map(({ name }) => name),
    head.map(({ name }) => name),
  );
  const pairs = head.flatMap((step, at) => (matches[at] === undefined ? [] : { ...step, was: base[matches[at]]!.ms }));
  const ratios = pairs.filter(({ was, ms }) => was >= 100 && ms > 0).map(({ was, ms }) => ms / was);
  const slowness = ratios.length >= 3 ? Math.max(1, median(ratios)) : 1;
  return pairs.flatMap(({ name, ms, was }) => {
    const extraUs = (ms - was * slowness) * 1000;
    const hasRisen = ms >= RISE.timeAlone * was * slowness && extraUs >= LEAST_US.timeAlone;
    return hasRisen && isWanted(name) ? causeOf('step', name, extraUs, 0) : [];
  });
}

/** Steps that the base lacks. Its timeline may lack its quickest ones. */
export function newStepCauses(base: NinjaProfile, head: NinjaProfile, isWanted: (name: string) => boolean): Cause[] {
  const matches = matchPaths(
    base.timeline.map(({ name }) => name),
    head.timeline.map(({ name }) => name),
  );
  const isCut = base.timeline.length < base.steps;
  const quickestMs = isCut ? base.timeline.reduce((least, { ms }) => Math.min(least, ms), Infinity) : 0;
  const leastUs = Math.max(LEAST_US.timeAlone, RISE.timeAlone * quickestMs * 1000);
  return head.timeline.flatMap(({ name, ms }, at) =>
    matches[at] === undefined && ms * 1000 >= leastUs && isWanted(name) ? causeOf('new', name, ms * 1000, 0) : [],
  );
}
