import { Module } from '@nestjs/common';
import { RequestReprocessingHandler } from '@libs/commands/request-reprocessing/request-reprocessing.handler';
import { ListSetAsideEventsHandler } from '@libs/read-models/set-aside/list-set-aside-events.query';
import { ListSetAsideHandler } from '@libs/read-models/set-aside/list-set-aside.query';
import { AlertJobsModule } from '../../runtime/alerts/alert-jobs.module';
import { FreshnessController } from './freshness.controller';
import { SetAsideController } from './set-aside.controller';
import { StatusController } from './status.controller';

@Module({
  imports: [AlertJobsModule],
  controllers: [StatusController, SetAsideController, FreshnessController],
  providers: [RequestReprocessingHandler, ListSetAsideEventsHandler, ListSetAsideHandler],
})
export class StatusModule {}
