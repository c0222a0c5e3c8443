import type { Commit, PartialCommit } from '../commits/commit';
import { readCommit } from '../commits/read-commit';
import { CONFIGURATION_FIELDS } from '../configurations/configuration';
import { readConfiguration } from '../configurations/read-configuration';
import { InvalidInput } from '../errors';
import { invalid, isObject, type JsonObject, readName, readTimestamp, refuseOtherKeys } from '../json/values';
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
] as const;
const REPORT_FIELDS = ['suite', ...COMMIT_FIELDS, ...CONFIGURATION_FIELDS, 'timestamp', 'link'] as const;

/** What a report does not say of its run. All are text, as in a query or a form. */
export type ReportFields = Partial<Record<(typeof REPORT_FIELDS)[number], string>>;

export interface ReportHeader extends UploadHeader {
  /** In place of `commits`, which only a saved upload has. It still needs its place among the commits of its second. */
  reported?: Commit | PartialCommit;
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
  return {
    suite: readSuite(fields.suite ?? saved.suite),
    configuration: readConfiguration(configuration),
    commits: usesSavedCommits ? readCommits(overridden(saved.commits, fields)) : [],
    reported: usesSavedCommits ? undefined : readReportedCommit(fields),
    timestamp: readRunTimestamp(fields.timestamp ?? saved.timestamp),
    details: fields.link ? { link: fields.link } : {},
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
    // The API's hashes have at most 40 digits, which name a SHA-256 commit well enough.
    ...(/^r/i.test(ref) ? { revision: ref } : { hash: ref.slice(0, 40) }),
    author: (fields.author ?? fields.email) && { name: fields.author, email: fields.email },
    message: fields.message,
  };
  return readCommit(commit, 'commit');
}
