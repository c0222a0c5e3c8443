const KIB = 1024;
const MIB = 1024 * KIB;

/** Limits on what clients send. docs/api.md lists them. */
export const LIMITS = {
  /** An upload, before and after decompression. */
  uploadBytes: 1024 * MIB,
  /** Any other request body, and each part of an upload other than its results. */
  fieldBytes: 8 * MIB,
  /** `details` and `run_stats`, which are returned with every run. */
  runMetadataBytes: MIB,
  archiveBytes: 4096 * MIB,
  /** Unpacked. */
  archiveEntryBytes: 2048 * MIB,
  archiveEntries: 500_000,
  /** How many times its size an archive may unpack to, once that is more than a little. */
  archiveRatio: 200,
  jsonDepth: 256,
  testsPerRun: 10_000_000,
  /** A longer log is shortened, not refused. */
  logBytes: 8 * KIB,
  testNameBytes: 16 * KIB,
  /** All full names of one run. A trie shares its prefixes, so they can outgrow the body. */
  allTestNamesBytes: 1024 * MIB,
  /** Suites, branches, repositories and configuration fields. */
  nameLength: 1024,
} as const;
