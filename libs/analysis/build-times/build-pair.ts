import type { ClangProfile, CompiledFile, Header } from '@libs/domain/build-times/build-profile';
import { sumOf } from '@libs/support/collections';
import { median } from '../measurements/statistics';
import { matchPaths } from './match-paths';

/** Below this many times clang's granularity, a header is seen in some compiles and not in others. */
const FAINT = 4;

/** The traces of two builds, side by side. */
export class BuildPair {
  /** By a place in the head's list, the place in the base's. */
  readonly headerMatches: (number | undefined)[];
  readonly fileMatches: (number | undefined)[];
  /** How much longer the head's machine takes for the same work. */
  readonly slowness: number;
  /** An inclusion quicker than this in the head may be missing from either build's traces. */
  readonly faintUs: number;
  /** The share of the head's time that is in files which the base has too. */
  readonly overlap: number;

  constructor(
    readonly base: ClangProfile,
    readonly head: ClangProfile,
  ) {
    const pathsOf = (list: readonly { path: string }[]): string[] => list.map(({ path }) => path);
    this.headerMatches = matchPaths(pathsOf(base.headers), pathsOf(head.headers));
    this.fileMatches = matchPaths(pathsOf(base.files), pathsOf(head.files));
    const granularity = Math.max(base.granularity_us, head.granularity_us);
    this.slowness = this.slownessOf(FAINT * granularity);
    this.faintUs = FAINT * granularity * Math.max(1, this.slowness);
    const shared = sumOf(this.sharedFiles(), ([, file]) => file.us);
    this.overlap = shared / Math.max(1, head.compile_us);
  }

  baseHeader(place: number): Header | undefined {
    return this.base.headers[this.headerMatches[place] ?? -1];
  }

  sharedFiles(): [base: CompiledFile, head: CompiledFile][] {
    return this.head.files.flatMap((file, at): [CompiledFile, CompiledFile][] => {
      const before = this.base.files[this.fileMatches[at] ?? -1];
      return before ? [[before, file]] : [];
    });
  }

  /** Few headers change from one commit to another, so the middle one shows the machine alone. */
  private slownessOf(leastUs: number): number {
    const ratios = this.head.headers.flatMap((header, at) => {
      const before = this.baseHeader(at);
      const [was, is] = [before ? before.self_us / before.count : 0, header.self_us / header.count];
      return was > leastUs && is > 0 && Number.isFinite(is / was) ? is / was : [];
    });
    if (ratios.length >= 5) return median(ratios);
    const files = this.sharedFiles().filter(([before, file]) => before.work === file.work && before.us * file.us > 0);
    return files.length >= 3 ? median(files.map(([before, file]) => file.us / before.us)) : 1;
  }
}

/** One inclusion that is this slow is no stall of the machine. */
const NO_STALL_US = 500_000;
const USUAL_SELF_US = 25_000;

/** A header's self time for one inclusion, leaving out the one in which the machine may have stalled. */
export function steadySelfUs({ self_us, peak_us, count }: Header): number {
  if (count > 1) return Math.max(0, self_us - peak_us) / (count - 1);
  return self_us >= NO_STALL_US ? self_us : Math.min(self_us, USUAL_SELF_US);
}
