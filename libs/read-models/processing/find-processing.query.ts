import { Query, QueryHandler } from '@nestjs/cqrs';
import type { Processing } from '@libs/domain/events';
import { ReadViews } from '../read-view';
import { outcomes } from './processing.projection';

/** The outcome of each cause, or undefined for one that has not been reached yet. */
export class FindProcessing extends Query<(Processing | undefined)[]> {
  constructor(readonly causeIds: readonly string[]) {
    super();
  }
}

@QueryHandler(FindProcessing)
export class FindProcessingHandler {
  constructor(private readonly views: ReadViews) {}

  async execute({ causeIds }: FindProcessing): Promise<(Processing | undefined)[]> {
    const { tables } = await this.views.current();
    const keys = causeIds.map((causeId) => ({ causeId }));
    return (await tables.getMany(outcomes, keys)).map((row) => row?.processing);
  }
}
