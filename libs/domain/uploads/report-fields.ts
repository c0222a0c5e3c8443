import { InvalidInput } from '@libs/support/errors';
import {
  invalid,
  isObject,
  type JsonObject,
  parseOrUndefined,
  readName,
  readObject,
  readTimestamp,
  refuseOtherKeys,
} from '@libs/support/json/values';
import { type Commit, isPartial, type PartialCommit } from '../commits/commit';
import { readCommit, readGitHash, storedHash } from '../commits/read-commit';
import { CONFIGURATION_FIELDS } from '../configurations/configuration';
import { readConfiguration } from '../configurations/read-configuration';
import type { BranchNamer } from '../projects/default-branch';
import { readCommits, readRunTimestamp, readSuite, type UploadHeader } from './read-upload';

const COMMIT_FIELDS = [
  'repository',
  'branch',
  'commit',
  'commit_time',
  'commit_order',
  'author',
  'email',
  'message',
  'parents',
  'before',
  'ancestors',
  'default_branch',
  'default_branch_from',
] as const;
const REPORT_FIELDS = [
  'suite',
  ...COMMIT_FIELDS,
  ...CONFIGURATION_FIELDS,
  'timestamp',
  'link',
  'attempt',
  'job',
  'written',
  'repeats',
  'better',
  'unread',
] as const;

/** What a report does not say of its run. All are text, as in a query or a form. */
export type ReportFields = Partial<Record<(typeof REPORT_FIELDS)[number], string>>;

/** What came to a branch together with a reported commit. */
export interface Push {
  /** Its first parent, that one's, and so on. */
  ancestors: Commit[];
  /** The hash of the branch's tip before. */
  before?: string;
}

export interface ReportHeader extends UploadHeader {
  /** In place of `commits`, which only a saved upload has. It still needs its place among the commits of its second. */
  reported?: Commit | PartialCommit;
  push: Push;
  defaultBranch?: { branch: string; by: BranchNamer };
  details: JsonObject;
}

const UNKNOWN_MACHINE = { platform: 'unknown', version: '0', architecture: 'unknown', is_simulator: false };

/** `saved` is what the file itself says, if it is a saved upload. The fields outrank it. */
export function readReportFields(given: Record<string, string>, saved: JsonObject = {}): ReportHeader {
  refuseOtherKeys(given, REPORT_FIELDS, 'the fields');
  const fields: ReportFields = Object.fromEntries(Object.entries(given).filter(([, value]) => value !== ''));
  const configuration = {
    ...(saved.configuration === undefined ? UNKNOWN_MACHINE : readConfiguration(saved.configuration)),
    ...Object.fromEntries(CONFIGURATION_FIELDS.flatMap((key) => (fields[key] ? [[key, fields[key]]] : []))),
    ...(fields.is_simulator && { is_simulator: /^(true|yes|1)$/i.test(fields.is_simulator) }),
  };
  const usesSavedCommits = saved.commits !== undefined && fields.commit === undefined;
  const reported = usesSavedCommits ? undefined : readReportedCommit(fields);
  const { link, attempt, job } = fields;
  return {
    suite: readSuite(fields.suite ?? saved.suite),
    configuration: readConfiguration(configuration),
    commits: usesSavedCommits ? readCommits(overridden(saved.commits, fields)) : [],
    reported,
    push: reported && !isPartial(reported) ? readPush(fields, reported) : { ancestors: [] },
    defaultBranch: readDefaultBranch(fields),
    timestamp: readRunTimestamp(fields.timestamp ?? saved.timestamp),
    details: {
      ...(link && { link }),
      ...(fields.unread && { unread_reports: fields.unread }),
      ...(attempt && job && { ci_attempt: readName(attempt, 'attempt'), ci_job: readName(job, 'job') }),
    },
  };
}

function overridden(commits: unknown, { repository, branch, commit_time }: ReportFields): unknown {
  if (repository ?? commit_time)
    throw new InvalidInput('The file names its own commits. To replace them, give commit too');
  if (!branch || !Array.isArray(commits)) return commits;
  return commits.map((commit: unknown) => {
    if (isObject(commit) && commit.timestamp != null) return { ...commit, branch, identifier: undefined };
    throw new InvalidInput('The file names a commit without its time, so branch can only be set together with commit');
  });
}

function readReportedCommit(fields: ReportFields): Commit | PartialCommit {
  const repository_id = readName(fields.repository, 'repository');
  const ref = readName(fields.commit, 'commit');
  if (fields.commit_time === undefined) {
    return { repository_id, ref, branch: fields.branch && readName(fields.branch, 'branch') };
  }
  if (!/^([0-9a-f]{1,64}|r\d{1,10})$/i.test(ref)) throw invalid('commit', 'a hash, or a revision such as r1234', ref);
  const commit = {
    repository_id,
    branch: readName(fields.branch, 'branch'),
    timestamp: readTimestamp(fields.commit_time, 'commit_time'),
    order: fields.commit_order,
    ...(/^r/i.test(ref) ? { revision: ref } : { hash: storedHash(ref) }),
    author: (fields.author ?? fields.email) && { name: fields.author, email: fields.email },
    message: fields.message,
    parents: fields.parents
      ?.trim()
      .split(/[\s,]+/)
      .map((hash) => readGitHash(hash, 'parents')),
  };
  return readCommit(commit, 'commit');
}

export const MOST_PUSHED_COMMITS = 200;

function readPush({ ancestors = '[]', before }: ReportFields, { repository_id, branch }: Commit): Push {
  const list = parseOrUndefined(ancestors);
  if (!Array.isArray(list) || list.length > MOST_PUSHED_COMMITS)
    throw invalid('ancestors', `a JSON list of at most ${MOST_PUSHED_COMMITS} commits`, ancestors);
  const readAncestor = (value: unknown, at: number): Commit => {
    const field = `ancestors[${at}]`;
    const { hash, timestamp, ...facts } = readObject(value, field);
    const place = {
      hash: readGitHash(hash, `${field}.hash`),
      timestamp: readTimestamp(timestamp, `${field}.timestamp`),
    };
    return readCommit({ ...facts, ...place, repository_id, branch }, field) as Commit;
  };
  // A push that makes its branch has zeros there.
  const isNone = /^0*$/.test(before ?? '');
  return { ancestors: list.map(readAncestor), before: isNone ? undefined : readGitHash(before, 'before') };
}

function readDefaultBranch({
  default_branch: branch,
  default_branch_from: by = 'ci',
}: ReportFields): ReportHeader['defaultBranch'] {
  if (by !== 'ci' && by !== 'checkout') throw invalid('default_branch_from', 'ci or checkout', by);
  return branch === undefined ? undefined : { branch: readName(branch, 'default_branch'), by };
}
