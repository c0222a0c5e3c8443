import { Module } from '@nestjs/common';
import { ReceiveEwsResultsHandler } from '@libs/commands/receive-ews-results/receive-ews-results.handler';
import { FindEwsResultsHandler, ListEwsTestsHandler } from '@libs/read-models/ews/find-ews-results.query';
import { EwsController } from './ews.controller';

@Module({
  controllers: [EwsController],
  providers: [ReceiveEwsResultsHandler, FindEwsResultsHandler, ListEwsTestsHandler],
})
export class EwsModule {}
