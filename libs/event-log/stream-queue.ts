import { LogUnreachable } from './event-log';

/**
 * Runs the work on each stream one piece at a time. Bots that send one new commit together would otherwise all append
 * it, and EventStoreDB lets a repeat of an append that it has not yet indexed wait for its timeout.
 */
export class StreamQueue {
  private readonly last = new Map<string, Promise<unknown>>();

  async run<T>(stream: string, work: () => Promise<T>): Promise<T> {
    const turn = (this.last.get(stream) ?? Promise.resolve()).then(work, (error: unknown) => {
      // Otherwise each in the queue would spend the whole time for retries, one after another.
      if (error instanceof LogUnreachable) throw error;
      return work();
    });
    this.last.set(stream, turn);
    try {
      return await turn;
    } finally {
      if (this.last.get(stream) === turn) this.last.delete(stream);
    }
  }
}
