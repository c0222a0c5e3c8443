import { PassThrough } from 'node:stream';
import { Controller, Get, Inject, Query, Req, Res } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { interval } from 'rxjs';
import { judge, needsKey, type Permission } from '../../http/access/access-rules';
import { Access } from '../../http/access/access.decorator';
import { bearerToken } from '../../http/access/access.guard';
import { Answers, Sends } from '../../http/openapi/answers.decorator';
import { BOOLEAN, objectOf, TEXT } from '../../http/openapi/schemas';
import { NoParameters } from '../../http/parameters/parameter-groups';
import { SETTINGS, type Settings } from '../../runtime/settings/settings';
import { Progress } from './progress';

export interface Site {
  may_read: boolean;
  may_administer: boolean;
  /** Whether an upload needs a key. */
  has_keys: boolean;
  /** The rest is only for those who may read. */
  notice?: string;
  progress?: string;
}

/** Proxies drop a connection that stays silent for a minute. */
const HEARTBEAT_MS = 20_000;

@Controller('api')
export class SiteController {
  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly progress: Progress,
  ) {}

  @Get('site')
  @Access('anyone')
  @Answers(
    "What the caller's key, or lack of one, allows",
    objectOf({ may_read: BOOLEAN, may_administer: BOOLEAN, has_keys: BOOLEAN }, { notice: TEXT, progress: TEXT }),
  )
  async site(@Query() _: NoParameters, @Req() request: FastifyRequest): Promise<Site> {
    const { keys, config } = this.settings;
    const may = (permission: Permission): boolean => judge(keys, permission, [bearerToken(request)]) === 'allowed';
    return {
      may_read: may('read'),
      may_administer: may('admin'),
      has_keys: needsKey(keys, 'upload'),
      ...(may('read') && { notice: config.notice, progress: await this.progress.mark() }),
    };
  }

  @Get('events')
  @Access('read')
  @Sends(
    'Server-sent events: a "progress" at once, and another whenever the read models have moved',
    'text/event-stream',
  )
  events(@Query() _: NoParameters, @Req() request: FastifyRequest, @Res() reply: FastifyReply): void {
    reply.headers({ 'content-type': 'text/event-stream', 'cache-control': 'no-store', 'x-accel-buffering': 'no' });
    if (request.method === 'HEAD') return void reply.send();
    const stream = new PassThrough();
    // A listener that reads nothing must not make events pile up.
    const send = (text: string): void =>
      void (stream.writableNeedDrain ? stream.destroy() : stream.write(`${text}\n\n`));
    const end = (): void => void stream.end();
    send('retry: 2000');
    const listening = this.progress.marks.subscribe({
      next: (mark) => send(`event: progress\ndata: ${mark}`),
      complete: end,
      error: end,
    });
    listening.add(interval(HEARTBEAT_MS).subscribe(() => send(':')));
    reply.raw.once('close', () => listening.unsubscribe());
    void reply.send(stream);
  }
}
