// Causes that only times show. A busy machine can double any one of them, so each needs far more than that, or a
// rise in the work that the compiler counted.
import type { CompiledFile } from '@libs/domain/build-times/build-profile';
import { sumOf } from '@libs/support/collections';
import { median } from '../measurements/statistics';
import { type BuildPair, steadySelfUs } from './build-pair';
import type { Cause } from './cause';
import { isSystemHeader } from './include-causes';
import { matchPaths } from './match-paths';

/** By what factors time and work must rise together, or time alone. */
const RISE = { time: 1.5, work: 1.2, timeAlone: 3 };
const RISE_OF_ALL = { time: 1.2, work: 1.1 };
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

const ownUs = ({ us, headers_us }: CompiledFile): number => Math.max(0, us - headers_us);

/** Source files that take longer outside their headers, beyond what those now bring along. */
export function fileCauses(pair: BuildPair): Cause[] {
  return pair.sharedFiles().flatMap(([before, file]) => {
    // A machine is busy in spells, which this file's own headers show best.
    const slowness = Math.max(pair.slowness, before.headers_us > 50_000 ? file.headers_us / before.headers_us : 0);
    const was = ownUs(before) * slowness;
    const extraUs = ownUs(file) - was;
    const hasRisen =
      file.work >= RISE.work * before.work && file.work > 0
        ? ownUs(file) >= RISE.time * was && extraUs >= LEAST_US.withWork
        : ownUs(file) >= RISE.timeAlone * was && extraUs >= LEAST_US.timeAlone;
    const isBeyondHeaders = extraUs > file.headers_us - before.headers_us * pair.slowness;
    return hasRisen && isBeyondHeaders ? causeOf('own', file.path, extraUs, 1) : [];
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
  const sums = (valueOf: (file: CompiledFile) => number): [number, number] => [
    sumOf(shared, ([before]) => valueOf(before)),
    sumOf(shared, ([, file]) => valueOf(file)),
  ];
  const [[wasUs, isUs], [wasWork, isWork]] = [sums(({ us }) => us), sums(({ work }) => work)];
  const expectedUs = wasUs * pair.slowness + explainedUs;
  const hasRisen = isUs >= RISE_OF_ALL.time * expectedUs && isWork >= RISE_OF_ALL.work * Math.max(1, wasWork);
  return hasRisen ? [causeOf('all', 'The build as a whole', isUs - expectedUs, shared.length)] : [];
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
