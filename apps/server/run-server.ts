import { once } from 'node:events';
import { CommandBus } from '@nestjs/cqrs';
import { destination, pino } from 'pino';
import { Journal } from '@libs/event-log/journal';
import { projectionsVersion, READ_MODELS } from '@libs/read-models/read-models';
import { LiveViews } from '@libs/replay/live-views';
import { closeStores, openStores } from '@libs/replay/stores';
import { Bodies } from './bodies/bodies';
import { createApplication } from './create-application';
import { drain, listen } from './http/listening';
import { runProjection } from './projection/run-projection';
import type { Settings } from './settings';

/** Long enough that an ordinary start never answers 503, and no longer: uploads are taken during a rebuild. */
const WAIT_FOR_READS_MS = 2000;

/** Serves until the signal, then finishes the requests in flight and closes the stores. */
export async function runServer(settings: Settings, stop: AbortSignal, announce: (url: string) => void): Promise<void> {
  const stopped = once(stop, 'abort');
  const logger = pino({ base: undefined }, destination({ fd: process.stderr.fd, sync: true }));
  const cleanUps: (() => Promise<unknown>)[] = [];
  try {
    const stores = await openStores(settings.stores);
    cleanUps.push(() => closeStores(stores));
    const bodies = new Bodies();
    cleanUps.push(() => bodies.close());
    const views = new LiveViews(stores, projectionsVersion(READ_MODELS));
    const head = await stores.log.head();
    views.holdUntil(head);
    const journal = new Journal(stores.log);
    const application = await createApplication({ journal, views, bodies, keys: settings.keys, logger });

    // It outlives the HTTP server, because the last uploads wait for it.
    const stopProjection = new AbortController();
    const commands = application.get(CommandBus);
    const projection = runProjection({ stores: settings.stores, views, commands, logger }, stopProjection.signal);
    cleanUps.push(() => {
      stopProjection.abort();
      return projection.catch(() => undefined);
    });
    await Promise.race([views.reach(head, WAIT_FOR_READS_MS), projection]);

    cleanUps.push(() => drain(application));
    announce(await listen(application, settings.host, settings.port));
    await Promise.race([stopped, projection]);
  } finally {
    for (const cleanUp of cleanUps.reverse()) await cleanUp();
  }
}
