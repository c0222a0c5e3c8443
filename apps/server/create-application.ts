import { Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { CqrsModule } from '@nestjs/cqrs';
import type { NestFastifyApplication } from '@nestjs/platform-fastify';
import type { Logger } from 'pino';
import 'reflect-metadata';
import { COMMAND_HANDLERS } from '@libs/commands/command-handlers';
import { CommitDirectory } from '@libs/commands/register-commit/commit-directory';
import { EventLog } from '@libs/event-log/event-log';
import { Journal } from '@libs/event-log/journal';
import { RetryingLog } from '@libs/event-log/retrying-log';
import { ArchiveLibrary } from '@libs/integrations/archives/archive-library';
import { loadQueryHandlers } from '@libs/read-models/query-handlers';
import { ReadViews } from '@libs/read-models/read-view';
import { ReadStore } from '@libs/read-store/read-store';
import { Freshness } from '@libs/replay/freshness';
import { LiveViews } from '@libs/replay/live-views';
import { Rebuilds } from '@libs/replay/rebuilds';
import type { Stores } from '@libs/replay/stores';
import { AccessGuard } from './access/access.guard';
import { BackupsController } from './admin/backups.controller';
import { RebuildsController } from './admin/rebuilds.controller';
import { RenamesController } from './admin/renames.controller';
import { RetractionsController } from './admin/retractions.controller';
import { SetAsideController } from './admin/set-aside.controller';
import { StatusController } from './admin/status.controller';
import { SyncController } from './admin/sync.controller';
import { AnalysisController } from './analysis/analysis.controller';
import { ArchiveBrowserController } from './archives/archive-browser.controller';
import { ArchiveTickets } from './archives/archive-tickets';
import { ArchivesController } from './archives/archives.controller';
import { Bodies } from './bodies/bodies';
import { BugTrackersController } from './bug-trackers/bug-trackers.controller';
import { BuildsController } from './builds/builds.controller';
import { CatalogueController } from './catalogue/catalogue.controller';
import { CiUrlsController } from './ci-urls/ci-urls.controller';
import { ClientController } from './client/client.controller';
import { CommitsController } from './commits/commits.controller';
import { StoredCommitDirectory } from './commits/stored-commit-directory';
import { Integrations } from './config/integrations';
import { OverviewController } from './dashboard/overview.controller';
import { PagesController } from './dashboard/pages.controller';
import { SiteController } from './dashboard/site.controller';
import { EwsController } from './ews/ews.controller';
import { FreshnessController } from './health/freshness.controller';
import { HealthController } from './health/health.controller';
import { Metrics } from './health/metrics';
import { ErrorFilter } from './http/error.filter';
import { createFastifyAdapter } from './http/fastify-adapter';
import { OpenApiController } from './openapi/openapi.controller';
import { ParametersPipe } from './parameters/parameters.pipe';
import { Progress } from './projection/progress';
import { ReadYourWrites } from './projection/read-your-writes';
import { ProjectsController } from './projects/projects.controller';
import { ResultsController } from './results/results.controller';
import { type Settings, SETTINGS } from './settings';
import { ReportsController } from './uploads/reports.controller';
import { UploadsController } from './uploads/uploads.controller';

export const CONTROLLERS = [
  CommitsController,
  UploadsController,
  ReportsController,
  ArchivesController,
  ArchiveBrowserController,
  EwsController,
  ProjectsController,
  CatalogueController,
  ResultsController,
  BuildsController,
  AnalysisController,
  OverviewController,
  SiteController,
  PagesController,
  ClientController,
  CiUrlsController,
  BugTrackersController,
  StatusController,
  SyncController,
  RebuildsController,
  SetAsideController,
  RetractionsController,
  RenamesController,
  BackupsController,
  HealthController,
  FreshnessController,
  OpenApiController,
];

export interface ApplicationParts {
  stores: Stores;
  views: LiveViews;
  bodies: Bodies;
  archives: ArchiveLibrary;
  integrations: Integrations;
  settings: Settings;
  logger: Logger;
}

@Module({})
class ServerModule {}

export async function createApplication(parts: ApplicationParts): Promise<NestFastifyApplication> {
  const { stores, views, bodies, archives, integrations, settings, logger } = parts;
  const controllers = settings.role === 'projector' ? [HealthController] : CONTROLLERS;
  const journal = new Journal(new RetryingLog(stores.log, 1000 * (settings.stores.eventStore?.retrySeconds ?? 0)));
  const metrics = new Metrics();
  const providers = [
    { provide: Metrics, useValue: metrics },
    { provide: ReadStore, useValue: stores.readStore },
    { provide: Rebuilds, useValue: new Rebuilds(journal, stores.readStore) },
    { provide: Journal, useValue: journal },
    // Without the long retries, for what must report an outage and not wait for its end.
    { provide: EventLog, useValue: stores.log },
    { provide: Freshness, useValue: new Freshness(views, stores.readStore) },
    { provide: LiveViews, useValue: views },
    { provide: ReadViews, useValue: views },
    { provide: Bodies, useValue: bodies },
    { provide: ArchiveLibrary, useValue: archives },
    { provide: ArchiveTickets, useValue: new ArchiveTickets(settings.keys) },
    { provide: Integrations, useValue: integrations },
    { provide: CommitDirectory, useClass: StoredCommitDirectory },
    ReadYourWrites,
    Progress,
    { provide: SETTINGS, useValue: settings },
    ...COMMAND_HANDLERS,
    ...(await loadQueryHandlers()),
  ];
  const application = await NestFactory.create<NestFastifyApplication>(
    { module: ServerModule, imports: [CqrsModule.forRoot()], controllers, providers },
    createFastifyAdapter(logger, metrics, settings.limits),
    { bodyParser: false, logger: false, abortOnError: false },
  );
  application.useGlobalGuards(new AccessGuard(settings, bodies));
  application.useGlobalPipes(new ParametersPipe(settings.limits.valuesPerQuery));
  application.useGlobalFilters(new ErrorFilter());
  if (settings.role !== 'projector') application.get(OpenApiController).application = application;
  return application.init();
}
