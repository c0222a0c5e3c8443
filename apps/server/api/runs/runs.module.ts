import { Module } from '@nestjs/common';
import { FindRunTestsHandler } from '@libs/read-models/results/find-run-tests.query';
import { FindRunsHandler } from '@libs/read-models/results/find-runs.query';
import { FindPullHandler } from '@libs/read-models/verdicts/find-pull.query';
import { FindPullsHandler } from '@libs/read-models/verdicts/find-pulls.query';
import { RunsController } from './runs.controller';

@Module({
  controllers: [RunsController],
  providers: [FindRunsHandler, FindRunTestsHandler, FindPullHandler, FindPullsHandler],
})
export class RunsModule {}
