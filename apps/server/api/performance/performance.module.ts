import { Module } from '@nestjs/common';
import { AcceptChangeHandler } from '@libs/commands/accept-change/accept-change.handler';
import { ReceiveUploadHandler } from '@libs/commands/receive-upload/receive-upload.handler';
import { FindOnlyCommitHandler } from '@libs/read-models/commits/find-commits.query';
import { FindDurationsHandler } from '@libs/read-models/durations/find-durations.query';
import { FindChangesHandler } from '@libs/read-models/measurements/find-changes.query';
import { FindMeasurementsHandler } from '@libs/read-models/measurements/find-measurements.query';
import { FindSeriesNamesHandler } from '@libs/read-models/measurements/find-series-names.query';
import { FindMeasurementVerdictsHandler } from '@libs/read-models/verdicts/find-measurement-verdicts.query';
import { MeasurementsController } from './measurements.controller';
import { PerfReportsController } from './perf-reports.controller';

@Module({
  controllers: [MeasurementsController, PerfReportsController],
  providers: [
    AcceptChangeHandler,
    ReceiveUploadHandler,
    FindChangesHandler,
    FindDurationsHandler,
    FindMeasurementsHandler,
    FindMeasurementVerdictsHandler,
    FindOnlyCommitHandler,
    FindSeriesNamesHandler,
  ],
})
export class PerformanceModule {}
