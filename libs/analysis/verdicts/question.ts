import { canonicalBranch } from '@libs/domain/commits/branches';
import { readGitHash } from '@libs/domain/commits/read-commit';
import { CONFIGURATION_FIELDS } from '@libs/domain/configurations/configuration';
import type { ConfigurationFilter } from '@libs/domain/configurations/configuration-filter';
import { dottedVersion, readVersion } from '@libs/domain/configurations/version';
import { InvalidInput, quote } from '@libs/support/errors';
import {
  invalid,
  isObject,
  type JsonObject,
  optional,
  readCount,
  readName,
  readObject,
  readSwitch,
  readText,
  readTimestamp,
  refuseOtherKeys,
} from '@libs/support/json/values';

/** What a checkout tells of the change under test. It may tell nothing. */
export interface Change {
  /** The commit that was tested, whose own runs excuse nothing. */
  commit?: string;
  timestamp?: number;
  /** Where its runs are kept, and for a pull request its source branch too. */
  branches: string[];
  /** The hashes of all the commits before it, as far as the clone goes, the nearest first. */
  ancestors: string[];
  /** The commit that it is based on, where the CI or the checkout tells. It may be cut short. */
  base?: string;
}

export interface AskedFailure {
  test: string;
  actual: string;
  message?: string;
  /** The file or module that the test is in. */
  file?: string;
  attempts?: number;
}

export interface VerdictQuestion {
  filter: ConfigurationFilter;
  project?: string;
  /** The base commit, by either. Without them it is found from `change`. */
  ref?: string;
  uuid?: number;
  change?: Change;
  /** That of the base. */
  branch?: string;
  failures: AskedFailure[];
  /** How many tests ran. */
  testsRun?: number;
  /** Tests of the base that this run lacks, which a failing test may be one of under another name. */
  missing?: string[];
  /** A failure on another commit than the base itself is not to excuse one. */
  isStrict?: boolean;
  /** The answer is to name the base's tests. */
  listsTests?: boolean;
}

export const MOST_ANCESTORS = 1000;
const KEYS = [
  'configuration',
  'project',
  'ref',
  'uuid',
  'change',
  'branch',
  'failures',
  'tests_run',
  'missing',
  'strict',
  'list_tests',
] as const;
export type QuestionKey = (typeof KEYS)[number];

export function readVerdictQuestion(body: JsonObject): VerdictQuestion {
  refuseOtherKeys(body, KEYS, 'the body');
  const ref = optional(typeof body.ref === 'number' ? String(body.ref) : body.ref, 'ref', readName);
  const uuid = optional(body.uuid, 'uuid', readCount);
  if (ref !== undefined && uuid !== undefined) throw new InvalidInput('Give only one of ref and uuid');
  return {
    failures: Object.entries(readObject(body.failures, 'failures')).map(([test, result]) => readFailure(test, result)),
    filter: readFilter(readObject(body.configuration ?? {}, 'configuration')),
    project: optional(body.project, 'project', readName),
    ref,
    uuid,
    change: optional(body.change, 'change', readChange),
    branch: optional(body.branch, 'branch', readName),
    testsRun: optional(body.tests_run, 'tests_run', readCount),
    missing: readList(body.missing, 'missing', Infinity, readText),
    isStrict: readSwitch(body.strict, 'strict'),
    listsTests: readSwitch(body.list_tests, 'list_tests'),
  };
}

function readFailure(test: string, result: unknown): AskedFailure {
  const field = `failures[${quote(test)}]`;
  if (typeof result === 'string') return { test, actual: result };
  if (!isObject(result)) throw invalid(field, 'its result, such as "TEXT", or an object with that as actual', result);
  refuseOtherKeys(result, ['actual', 'message', 'file', 'attempts'], field);
  return {
    test,
    actual: readText(result.actual, `${field}.actual`),
    message: optional(result.message, `${field}.message`, readText),
    file: optional(result.file, `${field}.file`, readText),
    attempts: optional(result.attempts, `${field}.attempts`, readCount),
  };
}

function readChange(value: unknown): Change {
  const change = readObject(value, 'change');
  refuseOtherKeys(change, ['commit', 'timestamp', 'branches', 'ancestors', 'base'], 'change');
  return {
    commit: optional(change.commit, 'change.commit', readGitHash),
    timestamp: optional(change.timestamp, 'change.timestamp', readTimestamp),
    branches: readList(change.branches, 'change.branches', 10, readName).map(canonicalBranch),
    ancestors: readList(change.ancestors, 'change.ancestors', MOST_ANCESTORS, readGitHash),
    base: optional(change.base, 'change.base', readGitHash),
  };
}

function readList<Item>(
  value: unknown,
  field: string,
  most: number,
  read: (item: unknown, field: string) => Item,
): Item[] {
  if (value == null) return [];
  if (!Array.isArray(value)) throw invalid(field, 'a list', value);
  if (value.length > most) throw invalid(field, `a list of at most ${most}`, `${value.length} items`);
  return value.map((item, at) => read(item, `${field}[${at}]`));
}

function readFilter(configuration: JsonObject): ConfigurationFilter {
  refuseOtherKeys(configuration, CONFIGURATION_FIELDS, 'configuration');
  const given = Object.entries(configuration).filter(([, value]) => value !== null);
  const entries = given.map(([key, value]): [string, unknown[]] => {
    const field = `configuration.${key}`;
    if (key === 'version') return [key, [dottedVersion(readVersion(value, field))]];
    if (key !== 'is_simulator')
      return [key, [value === '' ? '' : readName(typeof value === 'number' ? String(value) : value, field)]];
    if (typeof value !== 'boolean' && typeof value !== 'number') throw invalid(field, 'true or false', value);
    return [key, [Boolean(value)]];
  });
  return Object.fromEntries(entries);
}
