import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Controller, Get, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { Access } from '../../http/access/access.decorator';
import { Sends } from '../../http/openapi/answers.decorator';

/** The client holds no data, so it needs no key: a pull request from a fork has none. */
@Controller()
@Access('anyone')
export class ClientController {
  /** Read at the start, so that it still matches this server after a newer build has replaced the file. */
  private readonly client = readFileSync(join(__dirname, '../../../client/resultsdb.mjs'));

  @Get('resultsdb.mjs')
  @Sends('Every client command in one file, which needs only Node', 'text/javascript')
  download(@Res() reply: FastifyReply): void {
    void reply.header('cache-control', 'no-cache').type('text/javascript; charset=utf-8').send(this.client);
  }
}
