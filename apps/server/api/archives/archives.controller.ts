import { Controller, Get, Post, Query, Req, StreamableFile } from '@nestjs/common';
import { CommandBus, QueryBus } from '@nestjs/cqrs';
import { ApiBody, ApiConsumes } from '@nestjs/swagger';
import type { FastifyRequest } from 'fastify';
import { ReceiveArchive } from '@libs/commands/receive-archive/receive-archive.handler';
import { readHeaderFields } from '@libs/domain/uploads/read-upload';
import { ArchiveLibrary } from '@libs/integrations/archives/archive-library';
import { FindArchives, type FoundArchive } from '@libs/read-models/archives/find-archives.query';
import { nowInSeconds } from '@libs/support/clock';
import { InvalidInput } from '@libs/support/errors';
import { parseJson } from '@libs/support/json/json-cursor';
import type { JsonObject } from '@libs/support/json/values';
import { Access } from '../../http/access/access.decorator';
import { Answers, Sends } from '../../http/openapi/answers.decorator';
import { ANY_OBJECT, INTEGER, listOf, named, objectOf, RUN_PLACE, TEXT } from '../../http/openapi/schemas';
import { NoParameters } from '../../http/parameters/parameter-groups';
import { RequestBodies } from '../../http/request-bodies/request-bodies';
import { Integrations } from '../../runtime/settings/integrations';
import { ReadYourWrites } from '../../runtime/stores/read-your-writes';
import { ArchiveParameters, matchingDigests } from './archive-parameters';
import { ArchiveTickets } from './archive-tickets';

export type ListedArchive = FoundArchive & { path: string };

@Controller()
@Access('read')
export class ArchivesController {
  constructor(
    private readonly commands: CommandBus,
    private readonly queries: QueryBus,
    private readonly bodies: RequestBodies,
    private readonly writes: ReadYourWrites,
    private readonly library: ArchiveLibrary,
    private readonly tickets: ArchiveTickets,
    private readonly integrations: Integrations,
  ) {}

  @Post('api/upload/archive')
  @Access('upload', 'archive')
  @ApiConsumes('multipart/form-data')
  @ApiBody({
    schema: objectOf(
      { file: { type: 'string', format: 'binary' }, suite: TEXT, configuration: TEXT, commits: TEXT },
      { timestamp: TEXT, api_key: TEXT },
    ),
  })
  @Answers("Upload a zip of a run's files. configuration and commits are JSON", objectOf({ status: TEXT }))
  async receive(@Query() _: NoParameters, @Req() request: FastifyRequest): Promise<{ status: 'ok' }> {
    const { fields, file } = await this.bodies.archive(request);
    if (!file) throw new InvalidInput('The body must be a multipart form with the zip as its part "file"');
    const header = readHeaderFields({
      ...fields,
      commits: fields.commits && parseJson(Buffer.from(fields.commits), 'commits'),
      timestamp: fields.timestamp?.replace(/\.\d*$/, '') || undefined,
    });
    await file.check();
    await this.writes.waitFor(await this.commands.execute(new ReceiveArchive(header, file, nowInSeconds())));
    return { status: 'ok' };
  }

  @Get('api/upload/archive')
  @Sends('The one archive that matches', 'application/zip')
  async download(@Query() parameters: ArchiveParameters): Promise<StreamableFile> {
    const [digest, another] = await matchingDigests(this.queries, this.library, parameters);
    if (another) throw new InvalidInput('Several different archives match the query, but it must lead to one');
    const { content, size } = await this.library.download(digest!);
    return new StreamableFile(content, {
      type: 'application/zip',
      length: size,
      disposition: `attachment; filename="${digest!.slice(0, 12)}.zip"`,
    });
  }

  @Get('api/archives')
  @Answers(
    'The archives that match, each with the path to browse it under; the newest 2 of each configuration by default',
    listOf(
      objectOf({
        suite: TEXT,
        configuration: named('Configuration'),
        ...RUN_PLACE,
        digest: TEXT,
        size: INTEGER,
        path: TEXT,
      }),
    ),
  )
  async list(@Query() parameters: ArchiveParameters): Promise<ListedArchive[]> {
    const now = nowInSeconds();
    const found = await this.queries.execute(new FindArchives(parameters, this.library.keptSince(now)));
    return found.map((archive) => ({ ...archive, path: this.tickets.pathOf(archive.digest, now) }));
  }

  @Get('archive-routes')
  @Answers('Which file of an archive a link should open, as configured', ANY_OBJECT)
  routes(@Query() _: NoParameters): JsonObject {
    return this.integrations.config.archives.routes;
  }
}
