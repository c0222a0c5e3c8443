import { Controller, StreamableFile } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import { checkHealth, checkLiveness, scrapeMetrics } from '@libs/api/health';
import { EventLog } from '@libs/event-log/event-log';
import { ListSetAsideEvents } from '@libs/read-models/set-aside/list-set-aside-events.query';
import { ListSetAside } from '@libs/read-models/set-aside/list-set-aside.query';
import { Freshness } from '@libs/replay/freshness';
import { LiveViews } from '@libs/replay/live-views';
import { Unavailable, Unusable } from '@libs/support/errors';
import { RequestBodies } from '../../http/request-bodies/request-bodies';
import { Serves } from '../../http/serves.decorator';
import { Metrics } from './metrics';

@Controller()
export class HealthController {
  constructor(
    private readonly log: EventLog,
    private readonly freshness: Freshness,
    private readonly views: LiveViews,
    private readonly queries: QueryBus,
    private readonly bodies: RequestBodies,
    private readonly metrics: Metrics,
  ) {}

  @Serves(checkHealth)
  async check(): Promise<string> {
    const [head] = await Promise.all([this.log.head(), this.views.current()]);
    const stall = await this.freshness.stall(head);
    // One huge upload must not take every process out of a load balancer.
    if (stall?.hasFailed) throw new Unavailable(stall.message);
    return 'ok';
  }

  @Serves(checkLiveness)
  live(): string {
    return 'ok';
  }

  @Serves(scrapeMetrics)
  async scrape(): Promise<StreamableFile> {
    const [health, lag, setAside, setAsideEvents] = await Promise.all([
      this.check().catch(unknownIfAway),
      this.views.lag().catch(unknownIfAway),
      this.queries.execute(new ListSetAside()).catch(unknownIfAway),
      this.queries.execute(new ListSetAsideEvents()).catch(unknownIfAway),
    ]);
    const text = await this.metrics.render({
      isReady: health === 'ok',
      lag: lag?.behind ?? NaN,
      lagUnit: this.log.unit,
      setAside: setAside?.length ?? NaN,
      setAsideEvents: setAsideEvents?.length ?? NaN,
      bytesInFlight: this.bodies.waiting.used.memory + this.bodies.waiting.used.disk,
    });
    return new StreamableFile(Buffer.from(text), { type: 'text/plain; version=0.0.4; charset=utf-8' });
  }
}

/** Metrics matter most when a store is away. */
function unknownIfAway(error: unknown): undefined {
  if (error instanceof Unavailable || error instanceof Unusable) return undefined;
  throw error;
}
