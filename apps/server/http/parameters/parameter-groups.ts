import { IntersectionType } from '@nestjs/swagger';
import type { ConfigurationFilter } from '@libs/domain/configurations/configuration-filter';
import { Flag, Flags, Limit, Text, Texts, Time, Timestamps, Uuids, Versions } from './parameter-types';

/** For a route that takes no query. */
export class NoParameters {}

export class ConfigurationParameters implements ConfigurationFilter {
  @Texts('Such as mac, ios or GTK') platform?: string[];
  @Versions('The OS version, matched exactly: 14 means 14.0.0') version?: string[];
  @Texts('Such as Sonoma. Empty selects those without one') version_name?: string[];
  @Texts('Filters runs. Empty selects those without one') sdk?: string[];
  @Flags('Whether the device is simulated') is_simulator?: boolean[];
  @Texts('Such as arm64') architecture?: string[];
  @Texts('Such as iPhone 12. Empty selects those without one') model?: string[];
  @Texts('Such as debug or release. Empty selects those without one') style?: string[];
  @Texts('Such as wk2. Empty selects those without one') flavor?: string[];
  @Flag('Only configurations with a run in the last 14 days', true) recent?: boolean;
}

export class ExactCommitParameters {
  @Texts('The repository to look in') repository_id?: string[];
  @Texts('The same as ref') id?: string[];
  @Texts("A commit's hash or its start, revision or identifier") ref?: string[];
  @Uuids("A commit's uuid") uuid?: number[];
  @Timestamps("A commit's time, in seconds") timestamp?: number[];
}

export class CommitRangeParameters {
  @Texts('The same as after_ref') after_id?: string[];
  @Texts('From this commit on') after_ref?: string[];
  @Uuids('From this uuid on') after_uuid?: number[];
  @Timestamps('From this commit time on') after_timestamp?: number[];
  @Texts("Where to look up after_ref. Alone: from that repository's newest commit on") after_repository_id?: string[];
  @Texts('The branch for after_repository_id alone') after_branch?: string[];
  @Texts('The same as before_ref') before_id?: string[];
  @Texts('Up to and including this commit') before_ref?: string[];
  @Uuids('Up to and including this uuid') before_uuid?: number[];
  @Timestamps('Up to and including this commit time') before_timestamp?: number[];
  @Texts("Where to look up before_ref. Alone: up to that repository's newest commit") before_repository_id?: string[];
  @Texts('The branch for before_repository_id alone') before_branch?: string[];
}

export class TimeParameters {
  @Time('Runs that started at or after this time, in seconds') after_time?: number;
  @Time('Runs that started at or before this time, in seconds') before_time?: number;
}

export class BranchParameter {
  @Text("Only the runs that tested this repository. By default, every project's") project?: string;
  @Texts("By default, main or the project's default branch") branch?: string[];
}

export class SuiteParameter {
  @Texts('By default, every suite') suite?: string[];
}

export class LimitParameter {
  @Limit('The most to return for each configuration or repository') limit?: number;
}

export class RunsByCommitParameters extends IntersectionType(
  ConfigurationParameters,
  ExactCommitParameters,
  CommitRangeParameters,
  BranchParameter,
  LimitParameter,
) {}

export class RunsParameters extends IntersectionType(RunsByCommitParameters, TimeParameters) {}
