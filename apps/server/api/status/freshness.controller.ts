import { Controller, Get, Query } from '@nestjs/common';
import { EventLog } from '@libs/event-log/event-log';
import { Freshness } from '@libs/replay/freshness';
import { Unavailable, Unusable } from '@libs/support/errors';
import { Access } from '../../http/access/access.decorator';
import { Answers } from '../../http/openapi/answers.decorator';
import { objectOf, TEXT } from '../../http/openapi/schemas';
import { NoParameters } from '../../http/parameters/parameter-groups';

export interface Staleness {
  /** Why answers may leave out uploads. */
  stale?: string;
}

@Controller('api')
export class FreshnessController {
  constructor(
    private readonly log: EventLog,
    private readonly freshness: Freshness,
  ) {}

  @Get('freshness')
  @Access('read')
  @Answers('Why answers may leave out the latest uploads, if they may', objectOf({}, { stale: TEXT }))
  async staleness(@Query() _: NoParameters): Promise<Staleness> {
    try {
      return { stale: (await this.freshness.stall(await this.log.head()))?.message };
    } catch (error) {
      if (error instanceof Unavailable || error instanceof Unusable) return { stale: error.message };
      throw error;
    }
  }
}
