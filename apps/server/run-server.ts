import { once } from 'node:events';
import { START } from '@libs/event-log/event-log';
import { LiveViews } from '@libs/replay/live-views';
import { createApplication } from './create-application';
import { listen, refuseBusyPort } from './http/listening';
import { FatalErrors } from './runtime/fatal-errors';
import type { Settings } from './runtime/settings/settings';
import { StoreCheck } from './runtime/stores/store-check';

/** Long enough that an ordinary start never answers 503, and no longer: uploads are taken during a rebuild. */
const WAIT_FOR_READS_MS = 2000;

/** Serves until the signal or a fatal error, then finishes the requests in flight and closes the stores. */
export async function runServer(
  settings: Settings,
  stop: AbortSignal,
  announce: (url?: string) => void,
): Promise<void> {
  const { host, port } = settings;
  const stopped = once(stop, 'abort');
  if (port) await refuseBusyPort(host, port);
  const application = await createApplication(settings);
  try {
    const endings = [stopped, application.get(FatalErrors).first];
    if (!application.get(StoreCheck).isAway)
      await Promise.race([application.get(LiveViews).reach(START, WAIT_FOR_READS_MS), ...endings]);
    announce(port === undefined ? undefined : await listen(application, host, port));
    await Promise.race(endings);
  } finally {
    await application.close();
  }
}
