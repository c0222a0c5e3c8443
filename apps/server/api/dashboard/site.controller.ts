import { PassThrough } from 'node:stream';
import { Controller, Inject, Req, Res } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { interval } from 'rxjs';
import { followEvents, getSite, type Site } from '@libs/api/site';
import { judge, needsKey, type Permission } from '../../http/access/access-rules';
import { bearerToken } from '../../http/access/access.guard';
import { Serves } from '../../http/serves.decorator';
import { Integrations } from '../../runtime/settings/integrations';
import { SETTINGS, type Settings } from '../../runtime/settings/settings';
import { Progress } from './progress';

/** Proxies drop a connection that stays silent for a minute. */
const HEARTBEAT_MS = 20_000;

@Controller()
export class SiteController {
  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly integrations: Integrations,
    private readonly progress: Progress,
  ) {}

  @Serves(getSite)
  async site(@Req() request: FastifyRequest): Promise<Site> {
    const { keys, config } = this.settings;
    const may = (permission: Permission): boolean => judge(keys, permission, [bearerToken(request)]) === 'allowed';
    return {
      may_read: may('read'),
      may_triage: may('triage'),
      may_administer: may('admin'),
      has_keys: needsKey(keys, 'upload'),
      ...(may('read') && {
        notice: config.notice,
        linked_repositories: this.integrations.linkedRepositories(),
        tour: config.tour,
        bug_trackers: [...config.bugTrackers].map(([name, { project }]) => ({ name, project })),
        progress: await this.progress.mark(),
      }),
    };
  }

  @Serves(followEvents)
  events(@Req() request: FastifyRequest, @Res() reply: FastifyReply): void {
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
