import { Module } from '@nestjs/common';
import { FindBuildProfilesHandler } from '@libs/read-models/build-times/find-build-profiles.query';
import { FindBuildTimesHandler } from '@libs/read-models/build-times/find-build-times.query';
import { FindBaseBuildHandler } from '@libs/read-models/verdicts/find-base-build.query';
import { BuildTimesController } from './build-times.controller';

@Module({
  controllers: [BuildTimesController],
  providers: [FindBaseBuildHandler, FindBuildProfilesHandler, FindBuildTimesHandler],
})
export class BuildTimesModule {}
