import type { UploadWatch } from '@libs/read-models/projector';
import { TooLarge } from '@libs/support/errors';

/*
 * The projector's thread cannot catch running out of memory, and after a restart it would crash on the same upload.
 * So it reports each event that it works on to the main thread, which counts the crashes and tells the next
 * projector's thread which uploads to set aside, that is, to skip and list for a maintainer.
 */

export type ProgressMessage =
  | { kind: 'began' | 'ended'; eventIds: string[] }
  | { kind: 'writing' | 'written'; eventIds: string[]; generation: string };

export interface MemoryOptions {
  /** The events whose uploads are to be set aside. */
  tooLarge: string[];
  isShortOfMemory: boolean;
}

/** What the projector's thread reports its work through. */
export interface MemoryWatch extends UploadWatch {
  isShortOfMemory: boolean;
  writing(eventIds: string[], generation: string): void;
  written(eventIds: string[], generation: string): void;
}

/** One crash proves little: the memory may have gone to other uploads that were being read ahead. */
const CRASHES_TO_SET_ASIDE = 2;

/** Runs on the main thread, and works out which uploads the projector's thread runs out of memory on. */
export class OutOfMemoryTracker {
  /** The live read models and a rebuild can each be working on an event, or writing. */
  private readonly inProgress = new Set<string>();
  private readonly writers = new Set<string>();
  /** Events by generation and id. MongoDB may hold some of their rows, and setting them aside would leave half a run. */
  private readonly partlyWritten = new Map<string, string>();
  private readonly crashes = new Map<string, number>();
  private isShortOfMemory = false;

  record(message: ProgressMessage): void {
    if (message.kind === 'writing') this.writers.add(message.generation);
    else if (message.kind === 'written') this.writers.delete(message.generation);
    for (const id of message.eventIds) {
      if (message.kind === 'writing') this.partlyWritten.set(`${message.generation} ${id}`, id);
      else if (message.kind === 'written') this.partlyWritten.delete(`${message.generation} ${id}`);
      else if (message.kind === 'began') this.inProgress.add(id);
      else this.inProgress.delete(id);
    }
  }

  threadEnded(ranOutOfMemory: boolean): void {
    const [suspect] = this.inProgress;
    if (ranOutOfMemory && suspect !== undefined && this.inProgress.size + this.writers.size === 1) {
      this.crashes.set(suspect, (this.crashes.get(suspect) ?? 0) + 1);
    }
    this.isShortOfMemory ||= ranOutOfMemory;
    this.inProgress.clear();
    this.writers.clear();
  }

  get options(): MemoryOptions {
    const halfStored = new Set(this.partlyWritten.values());
    const culprits = [...this.crashes].filter(
      ([id, crashes]) => crashes >= CRASHES_TO_SET_ASIDE && !halfStored.has(id),
    );
    return { tooLarge: culprits.map(([id]) => id), isShortOfMemory: this.isShortOfMemory };
  }
}

export function watchMemory(options: MemoryOptions, notify: (message: ProgressMessage) => void): MemoryWatch {
  return {
    isShortOfMemory: options.isShortOfMemory,
    begin(eventId) {
      if (options.tooLarge.includes(eventId)) {
        throw new TooLarge('It needs more memory than the projector has. Give the server more, and retry it');
      }
      notify({ kind: 'began', eventIds: [eventId] });
    },
    end: (eventId) => notify({ kind: 'ended', eventIds: [eventId] }),
    writing: (eventIds, generation) => notify({ kind: 'writing', eventIds, generation }),
    written: (eventIds, generation) => notify({ kind: 'written', eventIds, generation }),
  };
}
