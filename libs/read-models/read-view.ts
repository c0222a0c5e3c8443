import type { Classifier } from '@libs/domain/classification/classifier';
import type { TableReader } from '@libs/read-store/read-store';

/** What one query reads: a single generation, with the rules that built it, at one moment. */
export interface ReadView {
  generationId: string;
  tables: TableReader;
  classifier: Classifier;
  /** In seconds. */
  now: number;
}

export abstract class ReadViews {
  /** Fails with `Unavailable` rather than give a view that could answer wrongly. */
  abstract current(): Promise<ReadView>;
}
