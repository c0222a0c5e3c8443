// The groups of query parameters that several routes take.
import { z } from 'zod';
import type { CommitParameters } from '@libs/domain/commits/commit-selector';
import type { ConfigurationFilter } from '@libs/domain/configurations/configuration-filter';
import { flag, flags, limit, text, texts, time, timestamps, uuids, versions } from '../declaring/parameter-types';
import { sameAs } from '../declaring/same-as';

export const BY_CONFIGURATION = sameAs<ConfigurationFilter>()(
  z.object({
    platform: texts('Such as mac, ios or GTK'),
    version: versions('The OS version, matched exactly: 14 means 14.0.0'),
    version_name: texts('Such as Sonoma. Empty selects those without one'),
    sdk: texts('Filters runs. Empty selects those without one'),
    is_simulator: flags('Whether the device is simulated'),
    architecture: texts('Such as arm64'),
    model: texts('Such as iPhone 12. Empty selects those without one'),
    style: texts('Such as debug or release. Empty selects those without one'),
    flavor: texts('Such as wk2. Empty selects those without one'),
    recent: flag('Only configurations with a run in the last 14 days', true),
  }),
).shape;

export const BY_EXACT_COMMIT = {
  repository_id: texts('The repository to look in'),
  id: texts('The same as ref'),
  ref: texts("A commit's hash or its start, revision or identifier"),
  uuid: uuids("A commit's uuid"),
  timestamp: timestamps("A commit's time, in seconds"),
};

const BY_COMMIT_RANGE = {
  after_id: texts('The same as after_ref'),
  after_ref: texts('From this commit on'),
  after_uuid: uuids('From this uuid on'),
  after_timestamp: timestamps('From this commit time on'),
  after_repository_id: texts("Where to look up after_ref. Alone: from that repository's newest commit on"),
  after_branch: texts('The branch for after_repository_id alone'),
  before_id: texts('The same as before_ref'),
  before_ref: texts('Up to and including this commit'),
  before_uuid: uuids('Up to and including this uuid'),
  before_timestamp: timestamps('Up to and including this commit time'),
  before_repository_id: texts("Where to look up before_ref. Alone: up to that repository's newest commit"),
  before_branch: texts('The branch for before_repository_id alone'),
};

export const BY_TIME = {
  after_time: time('Runs that started at or after this time, in seconds'),
  before_time: time('Runs that started at or before this time, in seconds'),
};

export const BY_BRANCH = {
  project: text("Only the runs that tested this repository. By default, every project's"),
  branch: texts("By default, main or the project's default branch"),
};

export const BY_SUITE = { suite: texts('By default, every suite') };

export const LIMIT = { limit: limit('The most to return for each configuration or repository') };

export const BY_COMMIT = sameAs<CommitParameters>()(
  z.object({ ...BY_EXACT_COMMIT, ...BY_COMMIT_RANGE, ...BY_BRANCH }),
).shape;

export const RUNS_BY_COMMIT = { ...BY_CONFIGURATION, ...BY_COMMIT, ...LIMIT };

export const RUNS = { ...RUNS_BY_COMMIT, ...BY_TIME };

export const RUNS_QUERY = z.object(RUNS);

export const RUNS_OF_SUITES_QUERY = z.object({ ...RUNS, ...BY_SUITE });
