import type { QueryBus } from '@nestjs/cqrs';
import type { Finding } from '@libs/alerts/finding';
import type { Position } from '@libs/event-log/event-log';
import type { Journal } from '@libs/event-log/journal';
import { ListWatchedSuites, type WatchedSuite } from '@libs/read-models/alerts/list-watched-suites.query';
import type { LiveViews } from '@libs/replay/live-views';
import { nowInSeconds, pause } from '@libs/support/clock';
import { messageOf } from '@libs/support/errors';
import { type AlertNotes, type Bookmark, WATCH } from './alert-notes';
import type { Announcer } from './announcer';
import { OwnEvents } from './catch-up';
import { endOfRestore } from './end-of-restore';
import { NewRuns } from './new-runs';

/** What happened longer ago is history. */
const NEWS_SECONDS = 86_400;
const SILENCE_EVERY_SECONDS = 300;
/** Jobs could not report while the server was down, so they get time to. */
const GRACE_SECONDS = 3600;
/** After a look it rests for longer than that took, so that a stream of uploads shares one. */
const REST = { times: 3, longestMs: 5000 };

interface Parts {
  queries: QueryBus;
  views: LiveViews;
  journal: Journal;
  notes: AlertNotes;
  announcer: Announcer;
}

/** Decides when to look at which suite, for as long as this process holds the lease. */
export class AlertWatch {
  private readonly lastFindings = new Map<string, Finding[]>();
  private readonly ownEvents: OwnEvents;
  private bookmark?: Bookmark;
  private silenceDueAt = 0;

  constructor(private readonly parts: Parts) {
    this.ownEvents = new OwnEvents(parts.views, () => parts.journal.log.head());
  }

  async look(signal: AbortSignal): Promise<void> {
    const { views, notes } = this.parts;
    const bookmark = (this.bookmark ??= await this.findBookmark());
    let tookMs = 0;
    await this.ownEvents
      .afterThem(async () => {
        const [position, now] = [await views.position(), nowInSeconds()];
        const [hasMoved, isSilenceDue] = [position > bookmark.position, now >= this.silenceDueAt];
        if (!hasMoved && !isSilenceDue) return;
        const started = performance.now();
        try {
          if (hasMoved) await this.lookAtRuns(bookmark, position, signal);
          if (isSilenceDue) await this.lookForSilence(bookmark, now, signal);
        } catch (error) {
          if (!signal.aborted) await notes.setTrouble(WATCH, messageOf(error));
          throw error;
        } finally {
          tookMs = performance.now() - started;
        }
        await Promise.all([notes.setBookmark(bookmark), notes.setTrouble(WATCH, undefined)]);
      })
      .finally(() => pause(Math.min(REST.longestMs, REST.times * tookMs), signal));
  }

  private async findBookmark(): Promise<Bookmark> {
    const { journal, notes } = this.parts;
    const [logId, head, kept] = await Promise.all([journal.log.identity(), journal.log.head(), notes.bookmark()]);
    const now = nowInSeconds();
    const bookmark =
      kept?.logId === logId && kept.position <= head ? kept : { logId, position: head, silenceCheckedAt: now };
    const wasDown = now - bookmark.silenceCheckedAt > 3 * SILENCE_EVERY_SECONDS;
    this.silenceDueAt = wasDown ? now + GRACE_SECONDS : bookmark.silenceCheckedAt + SILENCE_EVERY_SECONDS;
    await notes.setBookmark(bookmark);
    return bookmark;
  }

  private async lookAtRuns(bookmark: Bookmark, position: Position, signal: AbortSignal): Promise<void> {
    const { journal, announcer } = this.parts;
    const restored = await endOfRestore(journal);
    if (restored > bookmark.position) bookmark.position = restored;
    if (position <= bookmark.position) return;

    const novelty = { after: bookmark.position, startedFrom: nowInSeconds() - NEWS_SECONDS };
    const runs = await NewRuns.read(journal, novelty, position, signal);
    if (!runs.isEmpty) {
      await this.eachSuite(signal, async (watched) => {
        const { project, suite } = watched;
        const [key, firstUuid] = [JSON.stringify([project, suite]), runs.firstUuidIn(watched)];
        if (firstUuid === Infinity) return;
        const last = this.lastFindings.get(key) ?? [];
        this.lastFindings.set(key, await announcer.announceRuns({ project, suite }, { ...novelty, firstUuid }, last));
      });
    }
    bookmark.position = position;
  }

  private async lookForSilence(bookmark: Bookmark, now: number, signal: AbortSignal): Promise<void> {
    const times = { from: Math.max(bookmark.silenceCheckedAt, now - NEWS_SECONDS), to: now };
    await this.eachSuite(signal, ({ project, suite }) =>
      this.parts.announcer.announceSilence({ project, suite }, times),
    );
    bookmark.silenceCheckedAt = now;
    this.silenceDueAt = now + SILENCE_EVERY_SECONDS;
  }

  /** A suite that cannot be analysed does not keep the others from being told of. */
  private async eachSuite(signal: AbortSignal, look: (suite: WatchedSuite) => Promise<void>): Promise<void> {
    const errors: unknown[] = [];
    for (const suite of await this.parts.queries.execute(new ListWatchedSuites())) {
      signal.throwIfAborted();
      await look(suite).catch((error: unknown) => errors.push(error));
    }
    if (errors.length > 0) throw errors[0];
  }
}
