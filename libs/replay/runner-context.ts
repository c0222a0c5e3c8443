import type { Position } from '@libs/event-log/event-log';
import type { Journal } from '@libs/event-log/journal';
import type { DecodedUploads } from '@libs/read-models/decoded-uploads';
import type { ReadModel } from '@libs/read-models/read-model';
import type { Generation } from '@libs/read-store/read-store';
import type { GenerationInfo } from './manifest';
import type { MemoryWatch } from './out-of-memory';
import type { Stores } from './stores';

/** How far the live generation has got. */
export interface Moved {
  generationId: string;
  position: Position;
}

export type RunnerMessage = ({ kind: 'moved' } & Moved) | { kind: 'info' | 'warn'; message: string };

/** What every part of the projection runner works with. */
export interface RunnerContext extends Stores {
  journal: Journal;
  uploads: DecodedUploads;
  watch?: MemoryWatch;
  models: readonly ReadModel[];
  projectionsVersion: string;
  notify: (message: RunnerMessage) => void;
}

/** A generation is one full set of read models, built from one log under one set of rules. */
export interface OpenGeneration {
  info: GenerationInfo;
  generation: Generation;
}
