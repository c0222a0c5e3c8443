import { Injectable, OnModuleDestroy } from '@nestjs/common';
import {
  distinctUntilChanged,
  exhaustMap,
  filter,
  type Observable,
  ReplaySubject,
  shareReplay,
  takeUntil,
  timer,
} from 'rxjs';
import { LiveViews } from '@libs/replay/live-views';
import { Unavailable, Unusable } from '@libs/support/errors';

const LOOK_EVERY_MS = 400;

/** Tells listeners when answers may have changed. It asks the read store, so it works whichever process projects. */
@Injectable()
export class Progress implements OnModuleDestroy {
  private readonly closing = new ReplaySubject<void>();

  /** All listeners share one poll, which runs only while there are some. */
  readonly marks: Observable<string> = timer(0, LOOK_EVERY_MS).pipe(
    exhaustMap(() => this.mark()),
    filter((mark) => mark !== undefined),
    distinctUntilChanged(),
    takeUntil(this.closing),
    shareReplay({ bufferSize: 1, refCount: true }),
  );

  constructor(private readonly views: LiveViews) {}

  /** An opaque text. Undefined while reads cannot be served. */
  async mark(): Promise<string | undefined> {
    try {
      return `${(await this.views.current()).generationId}:${await this.views.position()}`;
    } catch (error) {
      if (error instanceof Unavailable || error instanceof Unusable) return undefined;
      throw error;
    }
  }

  /** Ends the streams, which would otherwise hold up a shutdown. */
  onModuleDestroy(): void {
    this.closing.next();
  }
}
