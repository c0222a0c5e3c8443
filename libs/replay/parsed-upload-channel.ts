import type { Worker } from 'node:worker_threads';
import { memoryOf } from '@libs/domain/results/result-set';
import type { TestResults } from '@libs/domain/uploads/read-upload';

export interface ParsedUpload {
  bodyDigest: string;
  testResults: TestResults;
}

/**
 * Passes results that were read on arrival to this process's projector, if it has one running, so that each body is
 * parsed once. It is only a short cut: the projector still takes every upload from the log.
 */
export class ParsedUploadChannel {
  projector?: Worker;

  get isWanted(): boolean {
    return this.projector !== undefined;
  }

  offer(offer: ParsedUpload): void {
    this.projector?.postMessage(offer, memoryOf(offer.testResults.results));
  }
}
