import { Module } from '@nestjs/common';
import { RecordBuildbotPagesHandler } from '@libs/commands/record-buildbot-pages/record-buildbot-pages.handler';
import { RecordProcessingHandler } from '@libs/commands/record-processing/record-processing.handler';
import { RecordHistoryHandler } from '@libs/commands/register-commit/record-history.handler';
import { ListBuildbotNamesHandler } from '@libs/read-models/ci-urls/list-buildbot-names.query';
import { FindUncheckedCommitHandler, IsCommitCheckedHandler } from '@libs/read-models/commits/unchecked-commits.query';
import { AlertJobsModule } from '../alerts/alert-jobs.module';
import { BackgroundJobs } from './background-jobs';
import { ProjectionService } from './projection.service';

/** It must not be global: Nest starts it after the global modules, and shuts it down before them. */
@Module({
  imports: [AlertJobsModule],
  providers: [
    ProjectionService,
    BackgroundJobs,
    RecordBuildbotPagesHandler,
    RecordHistoryHandler,
    RecordProcessingHandler,
    FindUncheckedCommitHandler,
    IsCommitCheckedHandler,
    ListBuildbotNamesHandler,
  ],
})
export class BackgroundJobsModule {}
