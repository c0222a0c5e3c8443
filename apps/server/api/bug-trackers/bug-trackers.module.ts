import { Module } from '@nestjs/common';
import { FindCommitsHandler } from '@libs/read-models/commits/find-commits.query';
import { BugTrackersController } from './bug-trackers.controller';

@Module({
  controllers: [BugTrackersController],
  providers: [FindCommitsHandler],
})
export class BugTrackersModule {}
