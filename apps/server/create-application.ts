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
import { AnalysisController } from './api/analysis/analysis.controller';
import { ArchiveBrowserController } from './api/archives/archive-browser.controller';
import { ArchiveTickets } from './api/archives/archive-tickets';
import { ArchivesController } from './api/archives/archives.controller';
import { BackupsController } from './api/backups/backups.controller';
import { BugTrackersController } from './api/bug-trackers/bug-trackers.controller';
import { BuildsController } from './api/builds/builds.controller';
import { CatalogueController } from './api/catalogue/catalogue.controller';
import { RenamesController } from './api/catalogue/renames.controller';
import { CiUrlsController } from './api/ci-urls/ci-urls.controller';
import { ClientController } from './api/client/client.controller';
import { CommitsController } from './api/commits/commits.controller';
import { SyncController } from './api/commits/sync.controller';
import { OverviewController } from './api/dashboard/overview.controller';
import { PagesController } from './api/dashboard/pages.controller';
import { Progress } from './api/dashboard/progress';
import { SiteController } from './api/dashboard/site.controller';
import { EwsController } from './api/ews/ews.controller';
import { ProjectsController } from './api/projects/projects.controller';
import { RebuildsController } from './api/rebuilds/rebuilds.controller';
import { ResultsController } from './api/results/results.controller';
import { RetractionsController } from './api/retractions/retractions.controller';
import { FreshnessController } from './api/status/freshness.controller';
import { SetAsideController } from './api/status/set-aside.controller';
import { StatusController } from './api/status/status.controller';
import { ReportsController } from './api/uploads/reports.controller';
import { UploadsController } from './api/uploads/uploads.controller';
import { AccessGuard } from './http/access/access.guard';
import { ErrorFilter } from './http/error.filter';
import { createFastifyAdapter } from './http/fastify-adapter';
import { OpenApiController } from './http/openapi/openapi.controller';
import { ParametersPipe } from './http/parameters/parameters.pipe';
import { RequestBodies } from './http/request-bodies/request-bodies';
import { HealthController } from './runtime/health/health.controller';
import { Metrics } from './runtime/health/metrics';
import { Integrations } from './runtime/settings/integrations';
import { SETTINGS, type Settings } from './runtime/settings/settings';
import { ReadYourWrites } from './runtime/stores/read-your-writes';
import { StoredCommitDirectory } from './runtime/stores/stored-commit-directory';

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
  bodies: RequestBodies;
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
    { provide: RequestBodies, useValue: bodies },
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
