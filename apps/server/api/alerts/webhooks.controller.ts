import { Controller, Req } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { checkBody } from '@libs/api/declaring/check-input';
import type { AnswerOf } from '@libs/api/declaring/route';
import { testWebhooks } from '@libs/api/webhooks';
import type { AlertMessage } from '@libs/domain/alerts/alert';
import { postWebhook } from '@libs/integrations/post-webhook';
import { nowInSeconds } from '@libs/support/clock';
import { NotFound, quote } from '@libs/support/errors';
import { newId } from '@libs/support/ids';
import { RequestBodies } from '../../http/request-bodies/request-bodies';
import { Serves } from '../../http/serves.decorator';
import { Integrations } from '../../runtime/settings/integrations';

@Controller()
export class WebhooksController {
  constructor(
    private readonly bodies: RequestBodies,
    private readonly integrations: Integrations,
  ) {}

  @Serves(testWebhooks)
  async test(@Req() request: FastifyRequest): Promise<AnswerOf<typeof testWebhooks>> {
    const { name } = checkBody(testWebhooks.body, await this.bodies.fields(request));
    const { webhooks, config } = this.integrations;
    if (webhooks.length === 0) throw new NotFound('The configuration has no webhooks');
    const chosen = webhooks.filter((webhook) => webhook.name === (name ?? webhook.name));
    if (chosen.length === 0)
      throw new NotFound(`There is no webhook ${quote(name)}, only ${webhooks.map((one) => one.name).join(', ')}`);
    const message: AlertMessage = {
      id: newId(),
      event: 'test',
      time: nowInSeconds(),
      summary: 'This is a test of the alerts of resultsdb',
      details: [],
      url: config.publicUrl,
    };
    return Promise.all(
      chosen.map(async (webhook) => {
        const failure = await postWebhook(webhook, message);
        return { name: webhook.name, delivered: !failure, error: failure?.cause };
      }),
    );
  }
}
