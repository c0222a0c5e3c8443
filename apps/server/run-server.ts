import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { CommandBus, QueryBus } from '@nestjs/cqrs';
import type { Logger } from 'pino';
import { START } from '@libs/event-log/event-log';
import { claimDataFolder } from '@libs/event-log/open-event-log';
import { ArchiveLibrary } from '@libs/integrations/archives/archive-library';
import { openArchiveStore } from '@libs/integrations/archives/open-archive-store';
import { projectionsVersion, READ_MODELS } from '@libs/read-models/read-models';
import { LiveViews } from '@libs/replay/live-views';
import { readManifest } from '@libs/replay/manifest';
import { ParsedUploadChannel } from '@libs/replay/parsed-upload-channel';
import { closeStores, openStores, type Stores } from '@libs/replay/stores';
import { Unavailable } from '@libs/support/errors';
import { createApplication } from './create-application';
import { drainerOf, listen, refuseBusyPort } from './http/listening';
import { RequestBodies } from './http/request-bodies/request-bodies';
import { RequestQueue } from './http/request-bodies/request-queue';
import { runProjection } from './runtime/background-jobs/run-projection';
import { createLogger } from './runtime/logger';
import { Integrations } from './runtime/settings/integrations';
import type { Settings } from './runtime/settings/settings';

/** Long enough that an ordinary start never answers 503, and no longer: uploads are taken during a rebuild. */
const WAIT_FOR_READS_MS = 2000;
/** A store that does not answer must not keep the port closed. */
const WAIT_FOR_STORES_MS = 1000;

/** Serves until the signal, then finishes the requests in flight and closes the stores. */
export async function runServer(
  settings: Settings,
  stop: AbortSignal,
  announce: (url?: string) => void,
): Promise<void> {
  const { role, host, port } = settings;
  const logger = createLogger(settings.logLevel);
  const endings: Promise<unknown>[] = [once(stop, 'abort')];
  const cleanUps: (() => Promise<unknown>)[] = [];
  try {
    if (port) await refuseBusyPort(host, port);
    const stores = await openStores(settings.stores);
    cleanUps.push(() => closeStores(stores));
    // The other roles are for sharing a folder on purpose.
    const letGo = role === 'all' ? await claimDataFolder(settings.stores) : undefined;
    cleanUps.unshift(() => Promise.resolve(letGo?.()));
    const checked = checkStores(stores, logger);
    const isAway = await Promise.race([checked, sleep(WAIT_FOR_STORES_MS, false, { ref: false })]);
    // A late answer can still show that the data cannot be used.
    endings.push(checked.then(() => endings[0]));
    endings.at(-1)!.catch(() => undefined);
    const parsedUploads = new ParsedUploadChannel();
    const archiveStore = await openArchiveStore(settings.archives);
    cleanUps.push(() => archiveStore.close());
    const archives = new ArchiveLibrary(archiveStore, settings.archives, settings.limits);
    const integrations = new Integrations(settings.config, process.env);
    const bodies = new RequestBodies(
      parsedUploads,
      archives,
      new RequestQueue(settings.stores.dataFolder, settings.limits),
      settings.limits,
    );
    cleanUps.push(() => bodies.close());
    const views = new LiveViews(stores, projectionsVersion(READ_MODELS));
    const application = await createApplication({ stores, views, bodies, archives, integrations, settings, logger });

    if (role !== 'api') {
      views.holdUntilCaughtUp();
      // It outlives the HTTP server, because the last uploads wait for it.
      const stopProjection = new AbortController();
      const buses = { commands: application.get(CommandBus), queries: application.get(QueryBus) };
      const parts = { stores: settings.stores, readStore: stores.readStore, ...buses, archives, integrations };
      const projection = runProjection({ ...parts, parsedUploads, views, logger }, stopProjection.signal);
      endings.push(projection);
      cleanUps.push(() => {
        stopProjection.abort();
        return projection.catch(() => undefined);
      });
    }
    if (!isAway) await Promise.race([views.reach(START, WAIT_FOR_READS_MS), ...endings]);

    cleanUps.push(drainerOf(application));
    announce(port === undefined ? undefined : await listen(application, host, port));
    await Promise.race(endings);
  } finally {
    for (const cleanUp of cleanUps.reverse()) await cleanUp();
  }
}

/** Data that cannot be used stops the start. A store that is away does not: it may be starting too. Tells whether one is. */
async function checkStores({ log, readStore }: Stores, logger: Logger): Promise<boolean> {
  let isAway = false;
  const warnIfAway = (error: unknown): void => {
    if (!(error instanceof Unavailable)) throw error;
    logger.warn(error.message);
    isAway = true;
  };
  await Promise.all([log.identity().catch(warnIfAway), readManifest(readStore).catch(warnIfAway)]);
  return isAway;
}
