import { JSON_LIMITS, KIB, MIB, type NamedLimit } from '@libs/support/size-limits';

/** The most that any stored run may have. A replay goes by these alone, so that no setting can make it lose a run. */
const RUN_CEILINGS = { jsonDepth: JSON_LIMITS.depth, testNameBytes: 16 * KIB, testsPerRun: 10_000_000 };

/** Limits on the shape of what clients send. docs/limits.md lists them, with the ones that can be configured. */
export const LIMITS: Readonly<typeof RUN_CEILINGS & Record<FixedLimit, number>> = {
  ...RUN_CEILINGS,
  /** Any body but an upload's, and each part of an upload other than its results. */
  fieldBytes: JSON_LIMITS.valueBytes,
  /** `details` and `run_stats`, which are returned with every run. */
  runMetadataBytes: MIB,
  /** The `measurements` of one run, as JSON. */
  measurementBytes: 128 * MIB,
  /** The `build_profile` of one run, as JSON. */
  buildProfileBytes: 32 * MIB,
  /** Of one measurement. */
  iterations: 1_000_000,
  /** A longer log is shortened, not refused. */
  logBytes: 8 * KIB,
  /** All full names of one run. A trie shares its prefixes, so they can outgrow the body. */
  allTestNamesBytes: 1024 * MIB,
  /** Suites, branches, repositories and configuration fields. */
  nameLength: JSON_LIMITS.nameLength,
};
type FixedLimit =
  | 'fieldBytes'
  | 'runMetadataBytes'
  | 'measurementBytes'
  | 'buildProfileBytes'
  | 'iterations'
  | 'logBytes'
  | 'allTestNamesBytes'
  | 'nameLength';

/** Only for a thread that does nothing but take uploads in. Each thread has its own LIMITS. */
export function tightenLimits({ jsonDepth, testNameBytes, testsPerRun }: typeof RUN_CEILINGS): void {
  Object.assign(LIMITS, { jsonDepth, testNameBytes, testsPerRun });
  JSON_LIMITS.depth = jsonDepth;
}

/** The parsers count bytes in 31 bits. */
export const LARGEST_UPLOAD = 2047 * MIB;

const DEFAULTS = {
  ...RUN_CEILINGS,
  uploadBytes: 1024 * MIB,
  unpackedBytes: 1024 * MIB,
  bytesInFlight: 64 * MIB,
  bytesOnDisk: 8192 * MIB,
  archiveBytes: 4096 * MIB,
  archiveEntryBytes: 2048 * MIB,
  archiveEntries: 500_000,
  archiveRatio: 200,
  valuesPerQuery: 1000,
  slowSeconds: 60,
};

/** The `limits` of the configuration. */
export type Limits = typeof DEFAULTS;

export const CEILINGS: Partial<Limits> = {
  ...RUN_CEILINGS,
  uploadBytes: LARGEST_UPLOAD,
  unpackedBytes: LARGEST_UPLOAD,
  slowSeconds: 86_400,
};

/** An upload is in memory several times over, so a small machine takes smaller ones. */
export function defaultLimits(memoryBytes: number = Infinity): Limits {
  const bodyBytes = Math.min(DEFAULTS.uploadBytes, Math.floor(memoryBytes / 4 / MIB) * MIB);
  return { ...DEFAULTS, uploadBytes: bodyBytes, unpackedBytes: bodyBytes };
}

export const SMALL_INPUT: NamedLimit = {
  bytes: LIMITS.fieldBytes,
  name: 'fixed, for all but uploads of runs and reports',
};
export const unpackedLimit = (bytes: number): NamedLimit => ({ bytes, name: 'unpackedBytes' });
