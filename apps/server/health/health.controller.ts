import { Controller, Get, StreamableFile } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import { ApiOperation, ApiResponse } from '@nestjs/swagger';
import { Unavailable, Unusable } from '@libs/domain/errors';
import { Journal } from '@libs/event-log/journal';
import { ListSetAside } from '@libs/read-models/set-aside/list-set-aside.query';
import { LiveViews } from '@libs/replay/live-views';
import { Access } from '../access/access.decorator';
import { Bodies } from '../bodies/bodies';
import { Sends } from '../openapi/answers.decorator';
import { Metrics } from './metrics';

@Controller()
export class HealthController {
  constructor(
    private readonly journal: Journal,
    private readonly views: LiveViews,
    private readonly queries: QueryBus,
    private readonly bodies: Bodies,
    private readonly metrics: Metrics,
  ) {}

  @Get('__health')
  @Access('anyone')
  @ApiOperation({ summary: 'Whether both stores answer and reads can be served' })
  @ApiResponse({ status: 200, description: 'The text "ok"', content: { 'text/plain': {} } })
  @ApiResponse({ status: 503, description: 'A page that gives the cause', content: { 'text/html': {} } })
  async check(): Promise<string> {
    await Promise.all([this.journal.log.head(), this.views.current()]);
    return 'ok';
  }

  @Get('__live')
  @Access('anyone')
  @Sends('"ok" whenever the process answers at all. It asks no store', 'text/plain')
  live(): string {
    return 'ok';
  }

  @Get('metrics')
  @Access('read')
  @Sends("This process's metrics, for Prometheus", 'text/plain')
  async scrape(): Promise<StreamableFile> {
    const [health, lag, setAside] = await Promise.all([
      this.check().catch(unknownIfAway),
      this.views.lag().catch(unknownIfAway),
      this.queries.execute(new ListSetAside()).catch(unknownIfAway),
    ]);
    const text = await this.metrics.render({
      isReady: health === 'ok',
      lag: lag?.behind ?? NaN,
      lagUnit: this.journal.log.unit,
      setAside: setAside?.length ?? NaN,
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
