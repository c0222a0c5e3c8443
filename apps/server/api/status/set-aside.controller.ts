import { Controller } from '@nestjs/common';
import { CommandBus, QueryBus } from '@nestjs/cqrs';
import type { AnswerOf, QueryOf } from '@libs/api/declaring/route';
import { listSetAside, retrySetAside, type SetAsideUpload } from '@libs/api/set-aside';
import type { Receipt } from '@libs/commands/receive-upload/receive-upload.handler';
import { RequestReprocessing } from '@libs/commands/request-reprocessing/request-reprocessing.handler';
import { ListSetAside } from '@libs/read-models/set-aside/list-set-aside.query';
import { nowInSeconds } from '@libs/support/clock';
import { NotFound, quote } from '@libs/support/errors';
import { RouteQuery } from '../../http/route-query';
import { Serves } from '../../http/serves.decorator';
import { ReadYourWrites } from '../../runtime/stores/read-your-writes';

@Controller()
export class SetAsideController {
  constructor(
    private readonly commands: CommandBus,
    private readonly queries: QueryBus,
    private readonly writes: ReadYourWrites,
  ) {}

  @Serves(listSetAside)
  async list(): Promise<SetAsideUpload[]> {
    return (await this.queries.execute(new ListSetAside())).map(({ upload }) => upload);
  }

  @Serves(retrySetAside)
  async retry(@RouteQuery() { id: ids }: QueryOf<typeof retrySetAside>): Promise<AnswerOf<typeof retrySetAside>> {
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
