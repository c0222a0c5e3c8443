import { Module } from '@nestjs/common';
import { RecordAnnouncementHandler } from '@libs/commands/record-alert/record-announcement.handler';
import { RecordDeliveryHandler } from '@libs/commands/record-alert/record-delivery.handler';
import { FindAlertsHandler } from '@libs/read-models/alerts/find-alerts.query';
import { FindJobStartsHandler } from '@libs/read-models/alerts/find-job-starts.query';
import { ListWaitingMessagesHandler } from '@libs/read-models/alerts/list-waiting-messages.query';
import { ListWatchedSuitesHandler } from '@libs/read-models/alerts/list-watched-suites.query';
import { FindBuildTimesHandler } from '@libs/read-models/build-times/find-build-times.query';
import { FindFlakyTestsHandler } from '@libs/read-models/flaky-tests/find-flaky-tests.query';
import { FindChangesHandler } from '@libs/read-models/measurements/find-changes.query';
import { FindOutagesHandler } from '@libs/read-models/outages/find-outages.query';
import { FindRegressionsHandler } from '@libs/read-models/regressions/find-regressions.query';
import { OwnersLookupModule } from '../owners/owners-lookup.module';
import { AlertJobs } from './alert-jobs';
import { Announcer } from './announcer';
import { WebhookStatus } from './webhook-status';

@Module({
  imports: [OwnersLookupModule],
  providers: [
    AlertJobs,
    Announcer,
    WebhookStatus,
    RecordAnnouncementHandler,
    RecordDeliveryHandler,
    FindAlertsHandler,
    FindBuildTimesHandler,
    FindChangesHandler,
    FindFlakyTestsHandler,
    FindJobStartsHandler,
    FindOutagesHandler,
    FindRegressionsHandler,
    ListWaitingMessagesHandler,
    ListWatchedSuitesHandler,
  ],
  exports: [AlertJobs, WebhookStatus],
})
export class AlertJobsModule {}
