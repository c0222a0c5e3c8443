import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Controller, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { downloadClient } from '@libs/api/client';
import { Serves } from '../../http/serves.decorator';

@Controller()
export class ClientController {
  /** Read at the start, so that it still matches this server after a newer build has replaced the file. */
  private readonly client = readFileSync(join(__dirname, '../../../client/resultsdb.mjs'));

  @Serves(downloadClient)
  download(@Res() reply: FastifyReply): void {
    void reply.header('cache-control', 'no-cache').type('text/javascript; charset=utf-8').send(this.client);
  }
}
