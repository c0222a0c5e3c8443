import { Module } from '@nestjs/common';
import { FindQueueUrlsHandler } from '@libs/read-models/ci-urls/find-queue-urls.query';
import { FindRunUrlsHandler } from '@libs/read-models/ci-urls/find-run-urls.query';
import { CiUrlsController } from './ci-urls.controller';

@Module({
  controllers: [CiUrlsController],
  providers: [FindQueueUrlsHandler, FindRunUrlsHandler],
})
export class CiUrlsModule {}
