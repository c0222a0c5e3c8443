import { Controller, Get, Post, Query } from '@nestjs/common';
import { CommandBus, QueryBus } from '@nestjs/cqrs';
import type { Receipt } from '@libs/commands/receive-upload/receive-upload.handler';
import { RequestReprocessing } from '@libs/commands/request-reprocessing/request-reprocessing.handler';
import type { Processing } from '@libs/domain/events';
import { ListSetAside } from '@libs/read-models/set-aside/list-set-aside.query';
import type { SetAsideUpload } from '@libs/read-models/set-aside/set-aside.tables';
import { nowInSeconds } from '@libs/support/clock';
import { NotFound, quote } from '@libs/support/errors';
import { Access } from '../../http/access/access.decorator';
import { Answers } from '../../http/openapi/answers.decorator';
import { listOf, named, objectOf, RUN_PLACE, TEXT } from '../../http/openapi/schemas';
import { NoParameters } from '../../http/parameters/parameter-groups';
import { Texts } from '../../http/parameters/parameter-types';
import { ReadYourWrites } from '../../runtime/stores/read-your-writes';

class RetryParameters {
  @Texts('The id of an upload that is set aside. By default, all of them') id?: string[];
}

export interface Retried {
  id: string;
  processing: Processing;
}

@Controller('api/admin/set-aside')
@Access('admin', 'fields')
export class SetAsideController {
  constructor(
    private readonly commands: CommandBus,
    private readonly queries: QueryBus,
    private readonly writes: ReadYourWrites,
  ) {}

  @Get()
  @Answers(
    'The uploads on which a projection failed',
    listOf(
      objectOf({
        id: TEXT,
        suite: TEXT,
        branch: TEXT,
        configuration: named('Configuration'),
        ...RUN_PLACE,
        cause: TEXT,
      }),
    ),
  )
  async list(@Query() _: NoParameters): Promise<SetAsideUpload[]> {
    return (await this.queries.execute(new ListSetAside())).map(({ upload }) => upload);
  }

  @Post('retry')
  @Answers('Process them again', listOf(objectOf({ id: TEXT, processing: named('Processing') })))
  async retry(@Query() { id: ids }: RetryParameters): Promise<Retried[]> {
    const chosen = (await this.queries.execute(new ListSetAside())).filter(
      ({ upload }) => ids?.includes(upload.id) ?? true,
    );
    const unknown = ids?.find((id) => !chosen.some(({ upload }) => upload.id === id));
    if (unknown !== undefined) throw new NotFound(`No upload with the id ${quote(unknown)} is set aside`);
    const receipts: Receipt[] = [];
    for (const { stream, partition } of chosen) {
      receipts.push(await this.commands.execute(new RequestReprocessing(stream, partition, nowInSeconds())));
    }
    const outcomes = await this.writes.processingOf(receipts);
    return chosen.map(({ upload }, index) => ({ id: upload.id, processing: outcomes[index]! }));
  }
}
