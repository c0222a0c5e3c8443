import { Module } from '@nestjs/common';
import { FindStaleExpectationsHandler } from '@libs/read-models/expectations/find-stale-expectations.query';
import { FindFlakyTestsHandler } from '@libs/read-models/flaky-tests/find-flaky-tests.query';
import { FindOutagesHandler } from '@libs/read-models/outages/find-outages.query';
import { FindRegressionsHandler } from '@libs/read-models/regressions/find-regressions.query';
import { CompareHandler } from '@libs/read-models/results/compare.query';
import { FindVerdictsHandler } from '@libs/read-models/verdicts/find-verdicts.query';
import { InvestigateHandler } from '@libs/read-models/verdicts/investigate.query';
import { AnalysisController } from './analysis.controller';

@Module({
  controllers: [AnalysisController],
  providers: [
    CompareHandler,
    FindFlakyTestsHandler,
    FindOutagesHandler,
    FindRegressionsHandler,
    FindStaleExpectationsHandler,
    FindVerdictsHandler,
    InvestigateHandler,
  ],
})
export class AnalysisModule {}
