import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Controller, Get, Param, Req, Res } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { InvalidInput, NotFound } from '@libs/support/errors';
import { Access } from '../../http/access/access.decorator';
import { contentTypeOf } from '../../http/content-types';

const BUILT = join(__dirname, '../../../web');
const PAGES = [
  'suites',
  'investigate',
  'run',
  'pull',
  'pulls',
  'test',
  'regressions',
  'causes',
  'flaky',
  'quarantine',
  'expectations',
  'performance',
  'chart',
  'builds',
  'build',
  'compare',
  'commits',
  'commit',
  'documentation',
  'status',
];

const POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  "img-src 'self'",
  "connect-src 'self'",
  "base-uri 'none'",
  "form-action 'self'",
  "frame-ancestors 'none'",
  "require-trusted-types-for 'script'",
].join('; ');

/** The dashboard's files, which are no part of the API. They hold no data, so they need no key: the page asks for one. */
@Controller()
@Access('anyone')
export class PagesController {
  private readonly page = readFileSync(join(BUILT, 'index.html'));
  private readonly assets = new Map(
    readdirSync(join(BUILT, 'assets')).map((name) => [name, readFileSync(join(BUILT, 'assets', name))]),
  );

  @Get(['', 'search'])
  tests(@Req() request: FastifyRequest, @Res() reply: FastifyReply): void {
    const query = new URL(request.url, 'http://host').searchParams;
    if (query.getAll('suite').length !== query.getAll('test').length)
      throw new InvalidInput('Give a suite for each test, as in /?suite=unit&test=math/adds');
    this.any(reply);
  }

  @Get(PAGES)
  any(@Res() reply: FastifyReply): void {
    const headers = {
      'content-security-policy': POLICY,
      'referrer-policy': 'same-origin',
      'cache-control': 'no-cache',
    };
    void reply.headers(headers).type('text/html; charset=utf-8').send(this.page);
  }

  /** Each has its content's hash in its name. */
  @Get('assets/:name')
  asset(@Param('name') name: string, @Res() reply: FastifyReply): void {
    const content = this.assets.get(name);
    if (!content) throw new NotFound('There is no such file');
    void reply.header('cache-control', 'public, max-age=31536000, immutable').type(contentTypeOf(name)).send(content);
  }
}
