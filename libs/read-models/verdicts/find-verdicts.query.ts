import { Query, QueryHandler } from '@nestjs/cqrs';
import type { VerdictQuestion } from '@libs/analysis/verdicts/question';
import type { Verdicts } from '@libs/api/verdicts';
import { ReadViews } from '../read-view';
import { verdictsOf } from './verdicts';

export class FindVerdicts extends Query<Verdicts> {
  constructor(
    readonly suite: string,
    readonly question: VerdictQuestion,
  ) {
    super();
  }
}

@QueryHandler(FindVerdicts)
export class FindVerdictsHandler {
  constructor(private readonly views: ReadViews) {}

  async execute({ suite, question }: FindVerdicts): Promise<Verdicts> {
    return verdictsOf(await this.views.current(), suite, question);
  }
}
