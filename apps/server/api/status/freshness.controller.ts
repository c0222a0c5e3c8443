import { Controller } from '@nestjs/common';
import type { AnswerOf } from '@libs/api/declaring/route';
import { getFreshness } from '@libs/api/freshness';
import { EventLog } from '@libs/event-log/event-log';
import { Freshness } from '@libs/replay/freshness';
import { Unavailable, Unusable } from '@libs/support/errors';
import { Serves } from '../../http/serves.decorator';

@Controller()
export class FreshnessController {
  constructor(
    private readonly log: EventLog,
    private readonly freshness: Freshness,
  ) {}

  @Serves(getFreshness)
  async staleness(): Promise<AnswerOf<typeof getFreshness>> {
    try {
      return { stale: (await this.freshness.stall(await this.log.head()))?.message };
    } catch (error) {
      if (error instanceof Unavailable || error instanceof Unusable) return { stale: error.message };
      throw error;
    }
  }
}
