import { Global, Module } from '@nestjs/common';
import { CommitDirectory } from '@libs/commands/register-commit/commit-directory';
import { EventLog } from '@libs/event-log/event-log';
import { Journal } from '@libs/event-log/journal';
import { RetryingLog } from '@libs/event-log/retrying-log';
import { ArchiveLibrary } from '@libs/integrations/archives/archive-library';
import { openArchiveStore } from '@libs/integrations/archives/open-archive-store';
import { FindCommitPlacesHandler } from '@libs/read-models/commits/find-commit-places.query';
import { FindCommitsHandler } from '@libs/read-models/commits/find-commits.query';
import { FindRelativesHandler } from '@libs/read-models/commits/find-relatives.query';
import { FindProcessingHandler } from '@libs/read-models/processing/find-processing.query';
import { projectionsVersion, READ_MODELS } from '@libs/read-models/read-models';
import { ReadViews } from '@libs/read-models/read-view';
import { SelectRunsHandler } from '@libs/read-models/retractions/select-runs.query';
import { ReadStore } from '@libs/read-store/read-store';
import { Freshness } from '@libs/replay/freshness';
import { LiveViews } from '@libs/replay/live-views';
import { ParsedUploadChannel } from '@libs/replay/parsed-upload-channel';
import { Rebuilds } from '@libs/replay/rebuilds';
import { OpenResources } from '../open-resources';
import { SETTINGS, type Settings } from '../settings/settings';
import { ReadYourWrites } from './read-your-writes';
import { ServerStores } from './server-stores';
import { StoreCheck } from './store-check';
import { StoredCommitDirectory } from './stored-commit-directory';

/** The stores, and the ways to write to them and read from them. Nearly every handler needs one, so it is global. */
@Global()
@Module({
  providers: [
    {
      provide: ServerStores,
      inject: [OpenResources, SETTINGS],
      useFactory: (resources: OpenResources, settings: Settings) => resources.open(() => ServerStores.open(settings)),
    },
    {
      provide: ArchiveLibrary,
      // It waits for ServerStores, so that nothing more is opened on a data folder that is refused.
      inject: [OpenResources, SETTINGS, ServerStores],
      useFactory: async (resources: OpenResources, { archives, limits }: Settings) =>
        new ArchiveLibrary(await resources.open(() => openArchiveStore(archives)), archives, limits),
    },
    // Unlike the Journal it does not retry, which suits what must report an outage and not wait for its end.
    { provide: EventLog, inject: [ServerStores], useFactory: ({ log }: ServerStores) => log },
    { provide: ReadStore, inject: [ServerStores], useFactory: ({ readStore }: ServerStores) => readStore },
    {
      provide: Journal,
      inject: [EventLog, SETTINGS],
      useFactory: (log: EventLog, { stores }: Settings) =>
        new Journal(new RetryingLog(log, 1000 * (stores.eventStore?.retrySeconds ?? 0))),
    },
    {
      provide: LiveViews,
      inject: [ServerStores],
      useFactory: (stores: ServerStores) => new LiveViews(stores, projectionsVersion(READ_MODELS)),
    },
    { provide: ReadViews, useExisting: LiveViews },
    {
      provide: Freshness,
      inject: [LiveViews, ReadStore],
      useFactory: (views: LiveViews, readStore: ReadStore) => new Freshness(views, readStore),
    },
    {
      provide: Rebuilds,
      inject: [Journal, ReadStore],
      useFactory: (journal: Journal, readStore: ReadStore) => new Rebuilds(journal, readStore),
    },
    { provide: CommitDirectory, useClass: StoredCommitDirectory },
    ParsedUploadChannel,
    ReadYourWrites,
    StoreCheck,
    FindCommitPlacesHandler,
    FindCommitsHandler,
    FindProcessingHandler,
    FindRelativesHandler,
    SelectRunsHandler,
  ],
  exports: [
    ArchiveLibrary,
    CommitDirectory,
    EventLog,
    Freshness,
    Journal,
    LiveViews,
    ParsedUploadChannel,
    ReadStore,
    ReadViews,
    ReadYourWrites,
    Rebuilds,
  ],
})
export class StoresModule {}
