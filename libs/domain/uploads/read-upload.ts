import type { Span } from '@libs/support/bytes';
import { InvalidInput, TooLarge } from '@libs/support/errors';
import { invalid, type JsonObject, readName, readObject, readTimestamp } from '@libs/support/json/values';
import type { BuildProfile } from '../build-times/build-profile';
import { readBuildProfile } from '../build-times/read-build-profile';
import type { Commit, PartialCommit } from '../commits/commit';
import { readCommit } from '../commits/read-commit';
import type { Configuration } from '../configurations/configuration';
import { readConfiguration } from '../configurations/read-configuration';
import { LIMITS } from '../limits';
import type { Measurement } from '../measurements/measurement';
import { readMeasurements } from '../measurements/read-measurements';
import type { ResultSet } from '../results/result-set';
import { type ScannedUpload, spanOfMember, valueOfMember } from './scan-upload';

/** What an upload says about its run. */
export interface UploadHeader {
  configuration: Configuration;
  suite: string;
  commits: (Commit | PartialCommit)[];
  /** Absent means "now". */
  timestamp?: number;
}

export interface TestResults {
  /** Where `test_results` lies in the body. */
  span: Span;
  details: JsonObject;
  runStats: JsonObject;
  results: ResultSet;
  measurements: Measurement[];
  buildProfile?: BuildProfile;
  /** Names. They stand beside `test_results`, which upstream's routes return as it is. */
  skipped: string[];
  /** The files or modules that its tests are in, if it tells of them all. */
  testFiles: string[];
}

export function readHeader(upload: ScannedUpload): UploadHeader {
  return readHeaderFields(headerFieldsOf(upload));
}

export function headerFieldsOf(upload: ScannedUpload): JsonObject {
  return Object.fromEntries(
    ['configuration', 'suite', 'commits', 'timestamp'].map((key) => [key, valueOfMember(upload, key)]),
  );
}

export function readHeaderFields({ configuration, suite, commits, timestamp }: JsonObject): UploadHeader {
  return {
    configuration: readConfiguration(configuration),
    suite: readSuite(suite),
    commits: readCommits(commits),
    timestamp: readRunTimestamp(timestamp),
  };
}

export function readTestResults(upload: ScannedUpload, { isStored = false } = {}): TestResults {
  const { results, ...rest } = checkTestResults(upload, { isStored });
  if (results === 'valid') throw new Error('The upload was scanned without keeping its results');
  return { ...rest, results };
}

export function checkTestResults(
  upload: ScannedUpload,
  { isStored = false } = {},
): Omit<TestResults, 'results'> & { results: ResultSet | 'valid' } {
  const span = spanOfMember(upload, 'test_results');
  if (!span || !upload.testResults) throw invalid('test_results', 'an object', valueOfMember(upload, 'test_results'));
  const { members, results } = upload.testResults;
  if (results instanceof InvalidInput) throw results;
  if (!results) throw invalid('test_results.results', 'an object', undefined);
  const readMetadata = (key: string): JsonObject => {
    const member = members.get(key);
    if (!member) return {};
    if (member.end - member.start > LIMITS.runMetadataBytes) {
      throw new TooLarge(`test_results.${key} is larger than the limit of ${LIMITS.runMetadataBytes} bytes`);
    }
    return readObject(upload.cursor.parse(member) ?? {}, `test_results.${key}`);
  };
  return {
    span,
    details: readMetadata('details'),
    runStats: readMetadata('run_stats'),
    results,
    measurements: readExtension(upload, 'measurements', 'measurementBytes', readMeasurements, isStored) ?? [],
    buildProfile: readExtension(upload, 'build_profile', 'buildProfileBytes', readBuildProfile, isStored),
    skipped: readTexts(upload, 'skipped'),
    testFiles: readTexts(upload, 'test_files'),
  };
}

/** A member of `test_results` that upstream does not have. */
function readExtension<Value>(
  { cursor, testResults }: ScannedUpload,
  key: string,
  limit: 'measurementBytes' | 'buildProfileBytes',
  read: (value: unknown, field: string) => Value,
  isStored: boolean,
): Value | undefined {
  const [field, span] = [`test_results.${key}`, testResults?.members.get(key)];
  if (!span) return undefined;
  try {
    if (span.end - span.start > LIMITS[limit])
      throw new TooLarge(`${field} is larger than the limit of ${LIMITS[limit]} bytes`);
    const value: unknown = JSON.parse(cursor.bytes.toString('utf8', span.start, span.end));
    return value === null ? undefined : read(value, field);
  } catch (error) {
    // The first release took anything under these keys, and its runs must not be lost for it.
    if (isStored && error instanceof InvalidInput) return undefined;
    throw error;
  }
}

/** Upstream passes over the keys that it does not know, so such a list in any other form is passed over too. */
function readTexts(upload: ScannedUpload, key: string): string[] {
  const span = spanOfMember(upload, key);
  const names: unknown = span && JSON.parse(upload.cursor.bytes.toString('utf8', span.start, span.end));
  return Array.isArray(names) ? names.filter((name) => typeof name === 'string') : [];
}

export function readSuite(value: unknown): string {
  const suite = readName(value, 'suite');
  if (suite.includes('/')) throw invalid('suite', 'free of "/", since queries take it as one path segment', value);
  return suite;
}

export function readCommits(value: unknown): (Commit | PartialCommit)[] {
  if (!Array.isArray(value) || value.length === 0) throw invalid('commits', 'a list of at least one commit', value);
  return value.map((commit, index) => readCommit(commit, `commits[${index}]`));
}

export function readRunTimestamp(value: unknown): number | undefined {
  if (value == null) return undefined;
  return readTimestamp(typeof value === 'number' ? Math.trunc(value) : value, 'timestamp') || undefined;
}
