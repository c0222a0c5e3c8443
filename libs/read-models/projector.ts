import { Classifier } from '@libs/domain/classification/classifier';
import { classify } from '@libs/domain/classification/classify';
import { type Rules, rulesId } from '@libs/domain/classification/rules';
import { messageOf, Unavailable, Unusable } from '@libs/domain/errors';
import type { Processing, ReprocessingRequested, UploadReceived } from '@libs/domain/events';
import { decompressBodySync } from '@libs/domain/uploads/body-codec';
import { readTestResults } from '@libs/domain/uploads/read-upload';
import { runPartitions } from '@libs/domain/uploads/run';
import { scanUpload } from '@libs/domain/uploads/scan-upload';
import type { Journal, Stored } from '@libs/event-log/journal';
import { Batch } from '@libs/read-store/batch';
import type { TableReader } from '@libs/read-store/read-store';
import { TestNumbering } from './catalogue/test-numbering';
import { noteProcessing } from './processing/processing.projection';
import type { ProjectedRun, ProjectionContext, ReadModel } from './read-model';
import { everyStep } from './read-models';
import { runKeysOf } from './runs/run-key';

type Cause = Stored<UploadReceived> | Stored<ReprocessingRequested>;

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
  ) {
    this.batch = new Batch(stored);
    this.context = { batch: this.batch, classifier: new Classifier(rules), rulesId: rulesId(rules) };
    this.numbering = new TestNumbering(stored);
  }

  async apply(event: Stored): Promise<void> {
    if (event.type === 'UploadReceived' || event.type === 'ReprocessingRequested') {
      noteProcessing(event, await this.takeInOrSetAside(event), this.context);
    } else {
      for (const model of this.models) await model.onEvent?.(event, this.context);
    }
  }

  /** Half a run could show red as green, so an upload goes in whole or not at all. */
  private async takeInOrSetAside(cause: Cause): Promise<Processing> {
    const sizeBefore = this.batch.size;
    let run: ProjectedRun | undefined;
    try {
      run = await this.decode(cause);
      const processing: Processing = {};
      for (const model of this.models) {
        const status = await model.onRun?.(run, this.context);
        if (model.step) processing[model.step] = status ?? { status: 'ok' };
      }
      return processing;
    } catch (error) {
      if (error instanceof Unavailable || error instanceof Unusable) throw error;
      this.batch.truncate(sizeBefore);
      run?.tests.names.truncate(run.tests.firstNew);
      return everyStep(this.models, { status: 'error', description: `The upload was set aside: ${messageOf(error)}` });
    }
  }

  private async decode(cause: Cause): Promise<ProjectedRun> {
    const { stream, position } = cause;
    const isFirstTime = cause.type === 'UploadReceived';
    const upload = isFirstTime ? cause : await this.journal.readUpload(stream, cause.data.uploadId);
    const { suite, body } = upload.data;
    const { sdk, ...configuration } = upload.data.configuration;
    const testResults = readTestResults(scanUpload(decompressBodySync(await upload.loadAttachment(), body)));
    return {
      ...testResults,
      uploadId: upload.id,
      stream,
      position,
      suite,
      configuration,
      keys: runKeysOf(upload.data, isFirstTime ? runPartitions(upload.data) : cause.data.partitions),
      mayReplace: cause.revision > 0,
      classified: classify(testResults.results, this.context.classifier),
      // Last, so that nothing here can fail once new names have numbers.
      tests: await this.numbering.assign(suite, testResults.results, position),
    };
  }
}
