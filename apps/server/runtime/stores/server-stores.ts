import type { EventLog } from '@libs/event-log/event-log';
import { claimDataFolder } from '@libs/event-log/open-event-log';
import type { ReadStore } from '@libs/read-store/read-store';
import { closeStores, openStores, type Stores } from '@libs/replay/stores';
import type { Settings } from '../settings/settings';

/** The event log and the read store, with the lock that keeps a second server off their folder. */
export class ServerStores implements Stores {
  constructor(
    readonly log: EventLog,
    readonly readStore: ReadStore,
    private readonly unlock?: () => void,
  ) {}

  static async open({ stores: settings, role }: Settings): Promise<ServerStores> {
    const stores = await openStores(settings);
    try {
      // The other roles are for sharing a folder on purpose.
      const unlock = role === 'all' ? await claimDataFolder(settings) : undefined;
      return new ServerStores(stores.log, stores.readStore, unlock);
    } catch (error) {
      await closeStores(stores);
      throw error;
    }
  }

  async close(): Promise<void> {
    await closeStores(this);
    this.unlock?.();
  }
}
