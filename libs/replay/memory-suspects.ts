import { TooLarge } from '@libs/domain/errors';
import type { UploadWatch } from '@libs/read-models/projector';

/*
 * A thread cannot catch its own lack of memory, and its successor would meet the same upload. So it says which event
 * it has in hand, and the thread that restarts it tells the successor which ones to set aside.
 */

export interface ProgressNews {
  kind: 'began' | 'ended';
  eventId: string;
}

/** The first time, the memory may have gone to the uploads before it. */
const DEATHS_TO_BLAME = 2;

export class MemorySuspects {
  /** The live read models and a rebuild can each have an event in hand. */
  private readonly inHand = new Set<string>();
  private readonly deaths = new Map<string, number>();
  /** MongoDB may hold some of their rows, and setting them aside would leave half a run. */
  private readonly partlyWritten = new Set<string>();
  private lastEnded?: string;

  note({ kind, eventId }: ProgressNews): void {
    if (kind === 'began') this.inHand.add(eventId);
    else if (this.inHand.delete(eventId)) this.lastEnded = eventId;
  }

  threadEnded(ranOutOfMemory: boolean): void {
    const [suspect, other] = this.inHand;
    this.inHand.clear();
    if (suspect === undefined) {
      if (this.lastEnded !== undefined) this.partlyWritten.add(this.lastEnded);
    } else if (ranOutOfMemory && other === undefined && !this.partlyWritten.has(suspect)) {
      this.deaths.set(suspect, (this.deaths.get(suspect) ?? 0) + 1);
    }
  }

  get tooLarge(): string[] {
    return [...this.deaths].flatMap(([eventId, deaths]) => (deaths >= DEATHS_TO_BLAME ? [eventId] : []));
  }
}

/** The side of it that runs in the projector's thread. */
export function watchUploads(tooLarge: readonly string[], tell: (news: ProgressNews) => void): UploadWatch {
  return {
    begin(eventId) {
      if (tooLarge.includes(eventId)) {
        throw new TooLarge('It needs more memory than the projector has. Give the server more, and retry it');
      }
      tell({ kind: 'began', eventId });
    },
    end: (eventId) => tell({ kind: 'ended', eventId }),
  };
}
