import type { Position } from '@libs/event-log/event-log';
import type { ReadStore } from '@libs/read-store/read-store';

/** How far the watch for alerts has got. Without it, the watch begins at the present. */
export interface Bookmark {
  logId: string;
  position: Position;
  silenceCheckedAt: number;
}

const BOOKMARK = 'alerts-bookmark';
/** Stands for the watch itself, among the webhooks' keys. */
export const WATCH = 'watch';

/** What alerts keep outside the log and outside any generation. It outlives a rebuild, and is in no backup. */
export class AlertNotes {
  constructor(private readonly store: ReadStore) {}

  bookmark(): Promise<Bookmark | undefined> {
    return this.read(BOOKMARK);
  }

  setBookmark(bookmark: Bookmark | undefined): Promise<void> {
    return this.write(BOOKMARK, bookmark);
  }

  /** Why the last try failed, so that the status of any process can tell. */
  trouble(key: string): Promise<string | undefined> {
    return this.read(`alerts-trouble-${key}`);
  }

  setTrouble(key: string, cause: string | undefined): Promise<void> {
    return this.write(`alerts-trouble-${key}`, cause);
  }

  private async read<Value>(name: string): Promise<Value | undefined> {
    return (await this.store.readControl<Value | null>(name))?.value ?? undefined;
  }

  private async write(name: string, value: unknown): Promise<void> {
    if (JSON.stringify(await this.read(name)) !== JSON.stringify(value))
      await this.store.overwriteControl(name, value ?? null);
  }
}
