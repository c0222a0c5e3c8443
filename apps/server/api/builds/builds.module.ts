import { Module } from '@nestjs/common';
import { FindBuildsHandler } from '@libs/read-models/builds/find-builds.query';
import { FindFullHistoryHandler } from '@libs/read-models/results/find-full-history.query';
import { BuildsController } from './builds.controller';

@Module({
  controllers: [BuildsController],
  providers: [FindBuildsHandler, FindFullHistoryHandler],
})
export class BuildsModule {}
