import { Module } from '@nestjs/common';
import { AlertsModule } from './api/alerts/alerts.module';
import { AnalysisModule } from './api/analysis/analysis.module';
import { ArchivesModule } from './api/archives/archives.module';
import { BackupsModule } from './api/backups/backups.module';
import { BugTrackersModule } from './api/bug-trackers/bug-trackers.module';
import { BuildTimesModule } from './api/build-times/build-times.module';
import { BuildsModule } from './api/builds/builds.module';
import { CatalogueModule } from './api/catalogue/catalogue.module';
import { CiUrlsModule } from './api/ci-urls/ci-urls.module';
import { ClientModule } from './api/client/client.module';
import { ClustersModule } from './api/clusters/clusters.module';
import { CommitsModule } from './api/commits/commits.module';
import { DashboardModule } from './api/dashboard/dashboard.module';
import { EwsModule } from './api/ews/ews.module';
import { OwnersModule } from './api/owners/owners.module';
import { PerformanceModule } from './api/performance/performance.module';
import { ProjectsModule } from './api/projects/projects.module';
import { QuarantineModule } from './api/quarantine/quarantine.module';
import { RebuildsModule } from './api/rebuilds/rebuilds.module';
import { ResultsModule } from './api/results/results.module';
import { RetractionsModule } from './api/retractions/retractions.module';
import { RunsModule } from './api/runs/runs.module';
import { StatusModule } from './api/status/status.module';
import { UploadsModule } from './api/uploads/uploads.module';

/** The areas of the API. */
@Module({
  imports: [
    CommitsModule,
    UploadsModule,
    ArchivesModule,
    EwsModule,
    ProjectsModule,
    CatalogueModule,
    ResultsModule,
    BuildsModule,
    RunsModule,
    ClustersModule,
    AnalysisModule,
    QuarantineModule,
    PerformanceModule,
    BuildTimesModule,
    OwnersModule,
    DashboardModule,
    ClientModule,
    CiUrlsModule,
    BugTrackersModule,
    AlertsModule,
    StatusModule,
    RebuildsModule,
    RetractionsModule,
    BackupsModule,
  ],
})
export class AppModule {}
