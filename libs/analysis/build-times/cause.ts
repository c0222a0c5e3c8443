/**
 * "include": it includes more than it did. "own": the work in it, outside what it includes, has grown.
 * "new": a source file or a step that the base lacks. "step": a step of ninja or a phase of Xcode. "all": every file a little.
 */
export const CAUSE_KINDS = ['include', 'own', 'new', 'step', 'all'] as const;

/** One reason why a build is slower than its base. */
export interface Cause {
  kind: (typeof CAUSE_KINDS)[number];
  /** The path of a header or a source file, or the name of a step. */
  name: string;
  /** The headers that it now includes, the slowest first. */
  added: string[];
  /** How much longer it takes. */
  us: number;
  /** How much of that is new to the build. The rest was paid under other headers before. */
  net_us: number;
  /** How many compiles pay it. */
  files: number;
  /** What `added[0]` includes. It may only have been too quick to be seen in the base, and so be the one that changed. */
  or_added?: string[];
}
