import { digestOf } from '@libs/support/digest';
import { quote, refuseNewerFormat, Unusable } from '@libs/support/errors';
import type { Announcement } from './alerts/alert';
import type { Rules } from './classification/rules';
import { type Commit, uuidOf } from './commits/commit';
import { sdkKey } from './configurations/configuration';
import { configurationId } from './configurations/configuration-id';
import type { EwsResults } from './ews/read-ews-upload';
import type { BranchNamer } from './projects/default-branch';
import type { Quarantine, QuarantinedTest } from './quarantine';
import type { BodyInfo } from './uploads/body-codec';
import type { BuildbotKind } from './uploads/ci-links';
import { type Run, runUuid } from './uploads/run';

/** A commit is new, or more is known of it. Its place follows from all the reports of its second: see `commitsOfSecond`. */
export interface CommitRegistered {
  type: 'CommitRegistered';
  data: {
    commit: Commit;
    /** Source control has confirmed it, and the commits since the one before are registered too. */
    isChecked?: true;
    /** Its order of 0 was stated, and is no default. */
    isOrderTold?: true;
    /** The hash of its branch's tip before the push that brought it. */
    follows?: string;
  };
}

/** A parent turned up that is dated later, so the commit has been registered after it, and has left this place. */
export interface CommitMoved {
  type: 'CommitMoved';
  data: { commit: Commit; follows?: string; to: number };
}

/** Source control was asked about the commit that is in this stream, and does not have it. */
export interface CommitNotFound {
  type: 'CommitNotFound';
  data: { commit: Commit };
}

/** A repository's default branch was told. A person may give "", to go by the others again. */
export interface DefaultBranchNamed {
  type: 'DefaultBranchNamed';
  data: { repository: string; branch: string; by: BranchNamer };
}

/** A person said that a test used to have another name. Without `from`, they took that back. */
export interface TestRenamed {
  type: 'TestRenamed';
  data: { suite: string; from?: string; to: string };
}

/** A person said that the performance changes at a commit are intended. Without a reason, they took that back. */
export interface ChangeAccepted {
  type: 'ChangeAccepted';
  /** An empty test or metric stands for all. */
  data: { suite: string; commit: Commit; test: string; metric: string; reason?: string };
}

/** A person said that a test's failures are to fail no gate. It replaces any earlier such word. */
export interface TestQuarantined {
  type: 'TestQuarantined';
  data: QuarantinedTest & Quarantine;
}

/** A person ended a test's quarantine. */
export interface TestReleased {
  type: 'TestReleased';
  data: QuarantinedTest & { time: number };
}

/** These messages were written for webhooks, and wait to be sent. */
export interface AlertAnnounced {
  type: 'AlertAnnounced';
  data: Announcement;
}

/** A webhook, named by its key, took a message, or failed to for so long that it was given up. */
export interface DeliveryEnded {
  type: 'DeliveryEnded';
  data: { alert: string; message: string; webhook: string; outcome: 'delivered' | 'expired'; endedAt: number };
}

/** A Buildbot master told the pages of these builders and workers. */
export interface BuildbotPagesLearnt {
  type: 'BuildbotPagesLearnt';
  data: { master: string; pages: { kind: BuildbotKind; name: string; url: string }[] };
}

/** The zip itself is in the archive store, under its SHA-256, for as long as archives are kept. */
export interface ArchiveReceived {
  type: 'ArchiveReceived';
  data: Run & { receivedAt: number; digest: string; size: number };
}

export interface EwsResultsReceived {
  type: 'EwsResultsReceived';
  data: Run & EwsResults & { receivedAt: number };
}

/** An upload passed validation. Its attachment is the body as sent, less `api_key`. */
export interface UploadReceived {
  type: 'UploadReceived';
  data: Run & { receivedAt: number; body: BodyInfo };
}

/** Someone asked for an upload of the same stream to be taken in again, under these branch partitions. */
export interface ReprocessingRequested {
  type: 'ReprocessingRequested';
  data: { uploadId: string; partitions: string[]; requestedAt: number };
}

export interface StepStatus {
  status: 'ok' | 'error' | 'Queued';
  description?: string;
  unknown_words?: Record<string, number>;
}

/** The status of each processing step, by its name. */
export type Processing = Record<string, StepStatus>;

/** The read models took an upload in. The cause is the UploadReceived or ReprocessingRequested. */
export interface UploadProcessed {
  type: 'UploadProcessed';
  data: { causeId: string; processing: Processing; rulesId: string };
}

/** An upload without a timestamp was given one, so that a retry of it lands on the same run. */
export interface TimestampAssigned {
  type: 'TimestampAssigned';
  data: { timestamp: number };
}

/** A rebuild has swapped, under these rules. They may be the same as before. */
export interface RulesAdopted {
  type: 'RulesAdopted';
  data: { jobId: string; rules: Rules };
}

/** The last adoption was taken back, which left these rules in force. */
export interface RulesRolledBack {
  type: 'RulesRolledBack';
  data: { jobId: string; rules: Rules };
}

export interface RetractedRun {
  stream: string;
  partition: string;
  uploadId: string;
}

/** A maintainer chose runs to withdraw. A RunRetracted follows in the stream of each. */
export interface RetractionMade {
  type: 'RetractionMade';
  data: { id: string; reason: string; query: string; runs: RetractedRun[]; madeAt: number };
}

/** A RunReinstated has gone before in the stream of each run. */
export interface RetractionUndone {
  type: 'RetractionUndone';
  data: { id: string; undoneAt: number };
}

export interface RunRetracted {
  type: 'RunRetracted';
  data: { retractionId: string; uploadId: string; partitions: string[] };
}

export interface RunReinstated {
  type: 'RunReinstated';
  data: RunRetracted['data'];
}

/** These two enclose the records that came from a backup. */
export interface RestoreStarted {
  type: 'RestoreStarted';
  data: { backupId: string };
}

export interface RestoreFinished {
  type: 'RestoreFinished';
  data: { records: number; checksum: string };
}

export type DomainEvent =
  | CommitRegistered
  | CommitMoved
  | CommitNotFound
  | DefaultBranchNamed
  | TestRenamed
  | ChangeAccepted
  | TestQuarantined
  | TestReleased
  | BuildbotPagesLearnt
  | AlertAnnounced
  | DeliveryEnded
  | ArchiveReceived
  | EwsResultsReceived
  | UploadReceived
  | ReprocessingRequested
  | UploadProcessed
  | TimestampAssigned
  | RulesAdopted
  | RulesRolledBack
  | RetractionMade
  | RetractionUndone
  | RunRetracted
  | RunReinstated
  | RestoreStarted
  | RestoreFinished;

/** The schema version that each event is written with. Raising one needs a step in `upcast`. */
export const SCHEMA_VERSIONS: Readonly<Record<DomainEvent['type'], number>> = {
  // 2 adds `follows`, `isOrderTold` and the commit's parents.
  CommitRegistered: 2,
  CommitMoved: 1,
  CommitNotFound: 1,
  DefaultBranchNamed: 1,
  TestRenamed: 1,
  ChangeAccepted: 1,
  TestQuarantined: 1,
  TestReleased: 1,
  BuildbotPagesLearnt: 1,
  AlertAnnounced: 1,
  DeliveryEnded: 1,
  ArchiveReceived: 1,
  EwsResultsReceived: 1,
  // 2 adds `body.format`, so version 1 reads as it is.
  UploadReceived: 2,
  ReprocessingRequested: 1,
  UploadProcessed: 1,
  TimestampAssigned: 1,
  RulesAdopted: 1,
  RulesRolledBack: 1,
  RetractionMade: 1,
  RetractionUndone: 1,
  RunRetracted: 1,
  RunReinstated: 1,
  RestoreStarted: 1,
  RestoreFinished: 1,
};

/** Brings a stored event to today's schema. Stored events are never rewritten. */
export function upcast(type: string, schemaVersion: number, data: unknown): DomainEvent {
  if (!Object.hasOwn(SCHEMA_VERSIONS, type)) {
    throw new Unusable(`The event log holds an event of the unknown type ${quote(type)}. Upgrade resultsdb.`);
  }
  refuseNewerFormat(`An event of type ${type}`, schemaVersion, SCHEMA_VERSIONS[type as DomainEvent['type']]);
  const event = { type, data } as DomainEvent;
  return event.type === 'CommitRegistered' && schemaVersion === 1 ? withOrderMark(event) : event;
}

/** Version 1 stored a missing order as 0. The senders that leave it out send no author or message either. */
function withOrderMark({ type, data }: CommitRegistered): CommitRegistered {
  return { type, data: { ...data, ...((data.commit.author ?? data.commit.message) && { isOrderTold: true }) } };
}

export const RULES_STREAM = 'rules';
export const RESTORE_STREAM = 'restore';

export function retractionStream(id: string): string {
  return `retraction-${id}`;
}

export function commitStream(commit: Commit): string {
  return `commit-${digestOf(commit.repository_id, commit.branch, uuidOf(commit))}`;
}

/** Branches share the stream, because one upload can replace a run on several of them. */
export function runStream(run: Run): string {
  const { configuration, suite, timestamp } = run;
  return `run-${digestOf(configurationId(configuration), sdkKey(configuration.sdk), suite, runUuid(run), timestamp)}`;
}

export function retryStream(idempotencyKey: string, bodyDigest: string): string {
  return `retry-${digestOf(idempotencyKey, bodyDigest)}`;
}

export const alertStream = (id: string): string => `alert-${id}`;
export const archiveStream = (run: Run): string => `archive-${runStream(run)}`;
export const ewsStream = (run: Run): string => `ews-${runStream(run)}`;
export const buildbotStream = (master: string): string => `buildbot-${digestOf(master)}`;
export const projectStream = (repository: string): string => `project-${digestOf(repository)}`;
export const renameStream = (suite: string, test: string): string => `rename-${digestOf(suite, test)}`;

export function quarantineStream({ project, suite, test }: QuarantinedTest): string {
  return `quarantine-${digestOf(project, suite, test)}`;
}

export function acceptanceStream({ suite, commit, test, metric }: ChangeAccepted['data']): string {
  return `acceptance-${digestOf(suite, commitStream(commit), test, metric)}`;
}
