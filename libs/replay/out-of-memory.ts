import type { UploadWatch } from '@libs/read-models/projector';
import { TooLarge } from '@libs/support/errors';

/*
 * A thread cannot catch its own lack of memory, and its successor would meet the same upload. So it says which event
 * it has in hand, and the thread that restarts it tells the successor which ones to set aside.
 */

export type ProgressNews =
  | { kind: 'began' | 'ended'; eventIds: string[] }
  | { kind: 'writing' | 'written'; eventIds: string[]; generation: string };

export interface MemoryOrders {
  /** The events whose uploads are to be set aside. */
  tooLarge: string[];
  isShortOfMemory: boolean;
}

/** The side of it that runs in the projector's thread. */
export interface MemoryWatch extends UploadWatch {
  isShortOfMemory: boolean;
  writing(eventIds: string[], generation: string): void;
  written(eventIds: string[], generation: string): void;
}

/** The first time, the memory may have gone to the uploads around it. */
const DEATHS_TO_BLAME = 2;

export class MemorySuspects {
  /** The live read models and a rebuild can each have an event in hand, or a write under way. */
  private readonly inHand = new Set<string>();
  private readonly writers = new Set<string>();
  /** Events by generation and id. MongoDB may hold some of their rows, and setting them aside would leave half a run. */
  private readonly partlyWritten = new Map<string, string>();
  private readonly deaths = new Map<string, number>();
  private isShortOfMemory = false;

  note(news: ProgressNews): void {
    if (news.kind === 'writing') this.writers.add(news.generation);
    else if (news.kind === 'written') this.writers.delete(news.generation);
    for (const id of news.eventIds) {
      if (news.kind === 'writing') this.partlyWritten.set(`${news.generation} ${id}`, id);
      else if (news.kind === 'written') this.partlyWritten.delete(`${news.generation} ${id}`);
      else if (news.kind === 'began') this.inHand.add(id);
      else this.inHand.delete(id);
    }
  }

  threadEnded(ranOutOfMemory: boolean): void {
    const [suspect] = this.inHand;
    if (ranOutOfMemory && suspect !== undefined && this.inHand.size + this.writers.size === 1) {
      this.deaths.set(suspect, (this.deaths.get(suspect) ?? 0) + 1);
    }
    this.isShortOfMemory ||= ranOutOfMemory;
    this.inHand.clear();
    this.writers.clear();
  }

  get orders(): MemoryOrders {
    const spared = new Set(this.partlyWritten.values());
    const blamed = [...this.deaths].filter(([id, deaths]) => deaths >= DEATHS_TO_BLAME && !spared.has(id));
    return { tooLarge: blamed.map(([id]) => id), isShortOfMemory: this.isShortOfMemory };
  }
}

export function watchMemory(orders: MemoryOrders, tell: (news: ProgressNews) => void): MemoryWatch {
  return {
    isShortOfMemory: orders.isShortOfMemory,
    begin(eventId) {
      if (orders.tooLarge.includes(eventId)) {
        throw new TooLarge('It needs more memory than the projector has. Give the server more, and retry it');
      }
      tell({ kind: 'began', eventIds: [eventId] });
    },
    end: (eventId) => tell({ kind: 'ended', eventIds: [eventId] }),
    writing: (eventIds, generation) => tell({ kind: 'writing', eventIds, generation }),
    written: (eventIds, generation) => tell({ kind: 'written', eventIds, generation }),
  };
}
