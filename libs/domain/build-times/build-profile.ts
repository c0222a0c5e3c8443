/** Raise it when a stored profile could no longer be read as it is. */
export const PROFILE_FORMAT = 1;

/** How many of the slowest templates and functions a profile has. */
export const NAMES_KEPT = 100;

/** "unknown" is for a build whose files do not tell. Each kind has series of its own. */
export const BUILD_KINDS = ['clean', 'incremental', 'unknown'] as const;
export type BuildKind = (typeof BUILD_KINDS)[number];

/** The digest of one build: all that is uploaded of it, and all that its report and its page are made from. */
export interface BuildProfile {
  format: number;
  kind: BuildKind;
  clang?: ClangProfile;
  ninja?: NinjaProfile;
  xcode?: XcodeProfile;
}

export interface ClangTotals {
  traces: number;
  compile_us: number;
  frontend_us: number;
  backend_us: number;
}

/** Every list has its slowest first, and a long one lacks its quickest. */
export interface ClangProfile extends ClangTotals {
  /** The shortest event. Clang leaves out what is shorter than its granularity, so nothing below this can be seen. */
  granularity_us: number;
  /** An include of up to this time may have been cut from `includes` or `file_includes`. */
  cut_us: number;
  files: CompiledFile[];
  headers: Header[];
  /** From a header to a header, by their places in `headers`. */
  includes: Include[];
  /** From a place in `files` to one in `headers`. */
  file_includes: Include[];
  /** The include trees of all files, merged. A parent comes before its children, and -1 stands for a source file. */
  tree: Include[];
  templates: Template[];
  template_sets: Template[];
  functions: CompiledFunction[];
}

export type Include = [from: number, to: number, us: number, count: number];

export interface CompiledFile {
  /** Its trace's, from the build folder and without ".json". */
  path: string;
  us: number;
  frontend_us: number;
  backend_us: number;
  headers_us: number;
  /** How many steps the compiler counted. Unlike a time, it is the same on a busy machine. */
  work: number;
}

/** Any file that is included, whatever its extension. */
export interface Header {
  path: string;
  us: number;
  self_us: number;
  /** The self time of its slowest inclusion, which may be a stall of the machine. */
  peak_us: number;
  count: number;
  /** Some source includes it with no header in between. */
  direct: boolean;
  /** Only the slowest headers have them. */
  chains?: Chain[];
}

export interface Chain {
  /** The headers above it, outermost first. Empty where a source includes it. */
  through: string[];
  us: number;
  count: number;
}

export interface Template {
  name: string;
  us: number;
  self_us: number;
  count: number;
}

export interface CompiledFunction {
  name: string;
  file: string;
  us: number;
}

export interface NinjaTotals {
  steps: number;
  wall_ms: number;
  /** The sum of the steps' durations, which is elapsed time and not the processor's. */
  cpu_ms: number;
}

export interface NinjaProfile extends NinjaTotals {
  /** The most steps that ran at once. */
  lanes: number;
  /** In order of start. A large build lacks its quickest. */
  timeline: ScheduledStep[];
}

export interface Step {
  /** Its first output. */
  name: string;
  start_ms: number;
  ms: number;
}

export interface ScheduledStep extends Step {
  lane: number;
  /** For how much of it half of the lanes or more stood empty. */
  idle_ms: number;
}

export interface XcodeProfile {
  /** Absent unless the log's last line has it. */
  wall_ms?: number;
  phases: XcodePhase[];
}

export interface XcodePhase {
  name: string;
  tasks: number;
  /** The sum of tasks that may have run in parallel. */
  ms: number;
}

export const baseName = (path: string): string => path.slice(path.lastIndexOf('/') + 1);

export const isObjectFile = (path: string): boolean => /\.(o|obj|pch|gch|pcm)$/i.test(path);
