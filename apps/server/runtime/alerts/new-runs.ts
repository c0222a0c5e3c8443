import { repositoriesOf, repositorySetId } from '@libs/domain/projects/project';
import { runPartitions, runUuid } from '@libs/domain/uploads/run';
import type { Position } from '@libs/event-log/event-log';
import { isEvent, type Journal } from '@libs/event-log/journal';
import type { WatchedSuite } from '@libs/read-models/alerts/list-watched-suites.query';
import type { Novelty } from '@libs/read-models/alerts/without-new-runs';

const historyKey = (suite: string, partition: string, repositorySet: string): string =>
  JSON.stringify([suite, partition, repositorySet]);

/** Which histories have new runs. The log tells, so that nothing need be stored for it on a server without webhooks. */
export class NewRuns {
  private readonly firstUuids = new Map<string, number>();

  static async read(journal: Journal, novelty: Novelty, upTo: Position, signal: AbortSignal): Promise<NewRuns> {
    const runs = new NewRuns();
    for await (const page of journal.log.subscribe(novelty.after, signal)) {
      for (const record of page.filter(({ type, position }) => type === 'UploadReceived' && position <= upTo)) {
        const event = await journal.tryToDecode(record);
        if (!isEvent(event) || event.type !== 'UploadReceived' || event.data.timestamp < novelty.startedFrom) continue;
        const { suite, commits } = event.data;
        for (const partition of runPartitions(event.data)) {
          const key = historyKey(suite, partition, repositorySetId(repositoriesOf(commits)));
          runs.firstUuids.set(key, Math.min(runUuid(event.data), runs.firstUuids.get(key) ?? Infinity));
        }
      }
      if (page.some(({ position }) => position >= upTo)) break;
    }
    signal.throwIfAborted();
    return runs;
  }

  get isEmpty(): boolean {
    return this.firstUuids.size === 0;
  }

  /** The oldest commit that has one. Infinity if there is none. */
  firstUuidIn({ suite, partition, repositorySets }: WatchedSuite): number {
    return Math.min(...repositorySets.map((set) => this.firstUuids.get(historyKey(suite, partition, set)) ?? Infinity));
  }
}
