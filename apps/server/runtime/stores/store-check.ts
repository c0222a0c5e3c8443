import { setTimeout as sleep } from 'node:timers/promises';
import { Inject, Injectable, type OnModuleInit } from '@nestjs/common';
import type { Logger } from 'pino';
import { EventLog } from '@libs/event-log/event-log';
import { ReadStore } from '@libs/read-store/read-store';
import { readManifest } from '@libs/replay/manifest';
import { Unavailable } from '@libs/support/errors';
import { FatalErrors } from '../fatal-errors';
import { LOGGER } from '../logger';

/** A store that does not answer must not keep the port closed. */
const WAIT_MS = 1000;

/** Data that cannot be used stops the start. A store that is away does not: it may be starting too. */
@Injectable()
export class StoreCheck implements OnModuleInit {
  /** Whether a store could not be reached at the start. */
  isAway = false;

  constructor(
    private readonly log: EventLog,
    private readonly readStore: ReadStore,
    private readonly fatalErrors: FatalErrors,
    @Inject(LOGGER) private readonly logger: Logger,
  ) {}

  async onModuleInit(): Promise<void> {
    const checking = this.askStores();
    // An answer that comes after the wait can still show that the data cannot be used.
    checking.catch((error: unknown) => this.fatalErrors.report(error));
    this.isAway = await Promise.race([checking, sleep(WAIT_MS, false, { ref: false })]);
  }

  /** Resolves to whether one is away. */
  private async askStores(): Promise<boolean> {
    let isAway = false;
    const warnIfAway = (error: unknown): void => {
      if (!(error instanceof Unavailable)) throw error;
      this.logger.warn(error.message);
      isAway = true;
    };
    await Promise.all([this.log.identity().catch(warnIfAway), readManifest(this.readStore).catch(warnIfAway)]);
    return isAway;
  }
}
