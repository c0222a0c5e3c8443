import { isDeepStrictEqual } from 'node:util';
import { Classifier } from '@libs/domain/classification/classifier';
import { classify } from '@libs/domain/classification/classify';
import { type Rules, rulesId } from '@libs/domain/classification/rules';
import { isCommitReport } from '@libs/domain/commits/same-second';
import type { Processing, UploadReceived } from '@libs/domain/events';
import { runPartitions } from '@libs/domain/uploads/run';
import { areOnRivalCommits } from '@libs/domain/uploads/run-state';
import type { Position } from '@libs/event-log/event-log';
import { eventsOfType, type Journal, type Stored } from '@libs/event-log/journal';
import { Batch } from '@libs/read-store/batch';
import type { TableReader } from '@libs/read-store/read-store';
import { messageOf, Unavailable, Unusable } from '@libs/support/errors';
import { TestNumbering } from './catalogue/test-numbering';
import { CommitPlaces } from './commits/commit-places';
import { secondOf } from './commits/commits.tables';
import { isRunEvent, type MovedRun, noteCommitsOf, runsMovedBy, standingRuns, withCommits } from './commits/moved-runs';
import type { DecodedUploads } from './decoded-uploads';
import { noteProcessing } from './processing/processing.projection';
import type { ProjectedRun, ProjectionContext, ReadModel, RunInLog } from './read-model';
import { everyStep } from './read-models';
import { type EventPlace, setAsideEvents } from './set-aside/set-aside-events';
import { noteSetAside } from './set-aside/set-aside.projection';
import { runKeysOf } from './shared/runs/run-key';

/** Hears of each event that brings an upload in. If `begin` throws, the upload is set aside. */
export interface UploadWatch {
  begin(eventId: string): void;
  end(eventId: string): void;
}

/** Turns events into changes to one generation. It holds state, so it must be discarded if a commit fails. */
export class Projector {
  readonly batch: Batch;
  private readonly context: ProjectionContext;
  private readonly numbering: TestNumbering;

  constructor(
    private readonly models: readonly ReadModel[],
    private readonly journal: Journal,
    stored: TableReader,
    rules: Rules,
    private readonly uploads: DecodedUploads,
    private readonly watch?: UploadWatch,
  ) {
    this.batch = new Batch(stored);
    const places = new CommitPlaces(this.batch);
    this.context = { batch: this.batch, classifier: new Classifier(rules), rulesId: rulesId(rules), places };
    this.numbering = new TestNumbering(stored);
  }

  /** Returns the cause if the event had to be set aside, so that one bad event does not hold up all after it. */
  async apply(event: Stored): Promise<string | undefined> {
    const sizeBefore = this.batch.size;
    try {
      await this.dispatch(event);
      return undefined;
    } catch (error) {
      if (error instanceof Unavailable || error instanceof Unusable) throw error;
      this.batch.truncate(sizeBefore);
      this.context.places.forget();
      return this.setAside(event, error);
    }
  }

  /** Returns the cause. */
  setAside({ position, stream, revision }: EventPlace, error: unknown): string {
    const cause = messageOf(error);
    this.batch.put(setAsideEvents, { position, stream, revision, cause });
    return cause;
  }

  private async dispatch(event: Stored): Promise<void> {
    if (isRunEvent(event)) noteCommitsOf(event, this.batch);
    switch (event.type) {
      case 'UploadReceived':
        if (event.revision > 0) await this.withdrawReplaced(event);
        return this.process(event, event, runPartitions(event.data));
      case 'ReprocessingRequested':
      case 'RunReinstated':
        return this.process(event, await this.uploadOf(event), event.data.partitions);
      case 'RunRetracted':
        return this.retract(event, await this.uploadOf(event), event.data.partitions);
      case 'ArchiveReceived':
      case 'EwsResultsReceived':
        return this.tell(
          withCommits(event, (await this.context.places.of(event.data.commits, event.position)).commits),
        );
      default:
        await this.tell(event);
        if (isCommitReport(event)) await this.move(event, await runsMovedBy(event, this.journal, this.context));
    }
  }

  private async tell(event: Stored): Promise<void> {
    for (const model of this.models) await model.onEvent?.(event, this.context);
  }

  private uploadOf({ stream, data }: { stream: string; data: { uploadId: string } }): Promise<Stored<UploadReceived>> {
    return this.journal.readUpload(stream, data.uploadId);
  }

  private async locate(
    cause: Stored,
    upload: Stored<UploadReceived>,
    partitions: readonly string[],
  ): Promise<RunInLog> {
    const { commits, isContested } = await this.context.places.of(upload.data.commits, cause.position);
    return placeOf(withCommits(upload, commits), partitions, cause.position, cause.revision > 0 || isContested);
  }

  private async process(cause: Stored, upload: Stored<UploadReceived>, partitions: readonly string[]): Promise<void> {
    const processing = await this.takeIn(cause.id, upload, await this.locate(cause, upload, partitions));
    noteProcessing(cause, processing, this.context);
  }

  /** An upload that gave its commit another order is in another stream, and may have had the same keys before this one. */
  private async retract(cause: Stored, upload: Stored<UploadReceived>, partitions: readonly string[]): Promise<void> {
    const gone = await this.locate(cause, upload, partitions);
    await this.withdraw(gone);
    if (!(await this.context.places.of(upload.data.commits, cause.position)).isContested) return;
    const second = secondOf(upload.data.commits[0]!);
    for (const { event, partitions: shown } of await standingRuns(second, cause.position, this.journal, this.batch)) {
      if (event.type !== 'UploadReceived' || event.stream === upload.stream) continue;
      const other = await this.locate(cause, event, shown);
      if (other.keys.some((key) => gone.keys.some((own) => isDeepStrictEqual(key, own))))
        await this.takeIn(event.id, event, other);
    }
  }

  /** All leave before any arrives, since two commits can swap places. */
  private async move({ position }: Stored, runs: readonly MovedRun[]): Promise<void> {
    for (const { from, partitions } of runs) {
      if (from.type === 'UploadReceived') await this.withdraw(placeOf(from, partitions, position, true));
      else for (const model of this.models) await model.onMove?.(from, this.context);
    }
    for (const { to, partitions } of runs) {
      if (to.type === 'UploadReceived') await this.takeIn(to.id, to, placeOf(to, partitions, position, true));
      else await this.tell(to);
    }
  }

  /** Half a run could show red as green, so an upload goes in whole or not at all. */
  private async takeIn(causeId: string, upload: Stored<UploadReceived>, place: RunInLog): Promise<Processing> {
    const sizeBefore = this.batch.size;
    let processing: Processing = {};
    let run: ProjectedRun | undefined;
    try {
      this.watch?.begin(causeId);
      run = await this.decode(place, upload);
      for (const model of this.models) {
        const status = await model.onRun?.(run, this.context);
        if (model.step) processing[model.step] = status ?? { status: 'ok' };
      }
    } catch (error) {
      if (error instanceof Unavailable || error instanceof Unusable) throw error;
      this.batch.truncate(sizeBefore);
      run?.tests.names.truncate(run.tests.firstNew);
      // The run that it replaces is out of date either way.
      if (place.mayReplace) await this.withdraw(place);
      noteSetAside(place, messageOf(error), this.batch);
      processing = everyStep(this.models, {
        status: 'error',
        description: `The upload was set aside: ${messageOf(error)}`,
      });
    } finally {
      this.watch?.end(causeId);
    }
    return processing;
  }

  /** An upload overwrites the rows of the one that it replaces, unless that tested other repositories. */
  private async withdrawReplaced(upload: Stored<UploadReceived>): Promise<void> {
    const partitions = runPartitions(upload.data);
    const { keys } = await this.locate(upload, upload, partitions);
    for (const earlier of eventsOfType(await this.journal.read(upload.stream), 'UploadReceived')) {
      if (earlier.revision >= upload.revision || areOnRivalCommits(earlier.data, upload.data)) continue;
      const replaced = await this.locate(upload, earlier, partitions);
      if (!isDeepStrictEqual(replaced.keys, keys)) await this.withdraw(replaced);
    }
  }

  private async withdraw(run: RunInLog): Promise<void> {
    const testCount = (await this.numbering.namesOf(run.suite, run.position)).size;
    for (const model of this.models) await model.onWithdrawal?.({ ...run, testCount }, this.context);
  }

  private async decode(place: RunInLog, upload: Stored<UploadReceived>): Promise<ProjectedRun> {
    const testResults = await this.uploads.read(upload);
    return {
      ...place,
      ...testResults,
      classified: classify(testResults.results, this.context.classifier),
      // Last, so that nothing here can fail once new names have numbers.
      tests: await this.numbering.assign(place, testResults.results),
    };
  }
}

function placeOf(
  upload: Stored<UploadReceived>,
  partitions: readonly string[],
  position: Position,
  mayReplace: boolean,
): RunInLog {
  const { sdk, ...configuration } = upload.data.configuration;
  return {
    uploadId: upload.id,
    uploadPosition: upload.position,
    stream: upload.stream,
    position,
    suite: upload.data.suite,
    commits: upload.data.commits,
    configuration,
    keys: runKeysOf(upload.data, partitions),
    mayReplace,
  };
}
