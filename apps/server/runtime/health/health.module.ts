import { Module } from '@nestjs/common';
import { ListSetAsideEventsHandler } from '@libs/read-models/set-aside/list-set-aside-events.query';
import { ListSetAsideHandler } from '@libs/read-models/set-aside/list-set-aside.query';
import { HealthController } from './health.controller';

@Module({
  controllers: [HealthController],
  providers: [ListSetAsideEventsHandler, ListSetAsideHandler],
})
export class HealthModule {}
