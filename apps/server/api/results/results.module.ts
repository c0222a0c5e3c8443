import { Module } from '@nestjs/common';
import { FindFailingTestsHandler, FindRunFailuresHandler } from '@libs/read-models/failures/find-failures.query';
import { FindLogsHandler } from '@libs/read-models/logs/find-logs.query';
import { FindTestResultsHandler } from '@libs/read-models/results/find-test-results.query';
import { SummariseTestHandler } from '@libs/read-models/results/summarise-test.query';
import { FindSuiteResultsHandler } from '@libs/read-models/summaries/find-suite-results.query';
import { ResultsController } from './results.controller';

@Module({
  controllers: [ResultsController],
  providers: [
    FindFailingTestsHandler,
    FindLogsHandler,
    FindRunFailuresHandler,
    FindSuiteResultsHandler,
    FindTestResultsHandler,
    SummariseTestHandler,
  ],
})
export class ResultsModule {}
