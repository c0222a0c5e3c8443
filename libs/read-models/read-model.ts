import type { Classifier } from '@libs/domain/classification/classifier';
import type { Classified } from '@libs/domain/classification/classify';
import type { Commit } from '@libs/domain/commits/commit';
import type { Configuration } from '@libs/domain/configurations/configuration';
import type { StepStatus } from '@libs/domain/events';
import type { TestResults } from '@libs/domain/uploads/read-upload';
import type { Position } from '@libs/event-log/event-log';
import type { Stored } from '@libs/event-log/journal';
import type { Batch } from '@libs/read-store/batch';
import type { Table } from '@libs/read-store/table';
import type { NumberedTests } from './catalogue/test-numbering';
import type { CommitPlaces } from './commits/commit-places';
import type { RunKey } from './shared/runs/run-key';

/** Which run an event is about. */
export interface RunInLog {
  uploadId: string;
  uploadPosition: Position;
  stream: string;
  /** Of the event being projected, which may be a request to reprocess. */
  position: Position;
  suite: string;
  /** At the places that they have now, which their sender may not have known. */
  commits: Commit[];
  /** Without the sdk, which is in the keys. */
  configuration: Configuration;
  /** One for each branch partition that the run is kept under. */
  keys: RunKey[];
  /** Whether an earlier upload may have left rows under the same keys. */
  mayReplace: boolean;
}

/** An upload, decoded and classified once for all projections. */
export interface ProjectedRun extends RunInLog, TestResults {
  classified: Classified;
  tests: NumberedTests;
}

export interface ProjectionContext {
  batch: Batch;
  classifier: Classifier;
  rulesId: string;
  places: CommitPlaces;
}

/**
 * Tables, the projection that fills them, and the queries that they serve.
 * A projection uses no network and no clock, and must leave the same rows when an event is delivered again.
 */
export interface ReadModel {
  name: string;
  /** Raise it whenever the same events would give other rows: the next start then rebuilds. */
  version: number;
  tables: readonly Table[];
  /** Its name in an upload's `processing`, if it has one. */
  step?: string;
  /** Returning nothing means "ok". Throwing sets the whole upload aside. */
  onRun?(run: ProjectedRun, context: ProjectionContext): StepStatus | void | Promise<StepStatus | void>;
  /** Removes what `onRun` put. `testCount` is how many test numbers the suite has. */
  onWithdrawal?(run: RunInLog & { testCount: number }, context: ProjectionContext): void | Promise<void>;
  /** For events that carry no results. */
  onEvent?(event: Stored, context: ProjectionContext): void | Promise<void>;
  /** Removes what `onEvent` put under an event's commits, before it is given the event again with them at other places. */
  onMove?(event: Stored, context: ProjectionContext): void | Promise<void>;
}
