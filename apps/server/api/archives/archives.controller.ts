import { Controller, Req, StreamableFile } from '@nestjs/common';
import { CommandBus, QueryBus } from '@nestjs/cqrs';
import type { FastifyRequest } from 'fastify';
import {
  downloadArchive,
  findArchives,
  getArchiveRoutes,
  listArchiveFiles,
  type ListedArchive,
  uploadArchive,
} from '@libs/api/archives';
import type { AnswerOf, QueryOf } from '@libs/api/declaring/route';
import { ReceiveArchive } from '@libs/commands/receive-archive/receive-archive.handler';
import { readHeaderFields } from '@libs/domain/uploads/read-upload';
import { ArchiveLibrary } from '@libs/integrations/archives/archive-library';
import { FindArchives } from '@libs/read-models/archives/find-archives.query';
import { nowInSeconds } from '@libs/support/clock';
import { InvalidInput } from '@libs/support/errors';
import { parseJson } from '@libs/support/json/json-cursor';
import type { JsonObject } from '@libs/support/json/values';
import { sortedDistinct } from '@libs/support/text-order';
import { RequestBodies } from '../../http/request-bodies/request-bodies';
import { RouteQuery } from '../../http/route-query';
import { Serves } from '../../http/serves.decorator';
import { Integrations } from '../../runtime/settings/integrations';
import { ReadYourWrites } from '../../runtime/stores/read-your-writes';
import { ArchiveTickets } from './archive-tickets';
import { matchingDigests } from './matching-digests';

const MOST_FILES_LISTED = 1000;

@Controller()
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

  @Serves(uploadArchive)
  async receive(@Req() request: FastifyRequest): Promise<AnswerOf<typeof uploadArchive>> {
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

  @Serves(downloadArchive)
  async download(@RouteQuery() parameters: QueryOf<typeof downloadArchive>): Promise<StreamableFile> {
    const digest = await this.oneDigest(parameters);
    const { content, size } = await this.library.download(digest);
    return new StreamableFile(content, {
      type: 'application/zip',
      length: size,
      disposition: `attachment; filename="${digest.slice(0, 12)}.zip"`,
    });
  }

  @Serves(findArchives)
  async list(@RouteQuery() parameters: QueryOf<typeof findArchives>): Promise<ListedArchive[]> {
    const now = nowInSeconds();
    const found = await this.queries.execute(new FindArchives(parameters, this.library.keptSince(now)));
    return found.map((archive) => ({ ...archive, path: this.tickets.pathOf(archive.digest, now) }));
  }

  @Serves(listArchiveFiles)
  async files(@RouteQuery() parameters: QueryOf<typeof listArchiveFiles>): Promise<AnswerOf<typeof listArchiveFiles>> {
    const { files } = await this.library.open(await this.oneDigest(parameters));
    const paths = sortedDistinct(files.keys()).slice(0, MOST_FILES_LISTED);
    return { count: files.size, files: paths.map((path) => ({ path, size: files.get(path)!.uncompressedSize })) };
  }

  @Serves(getArchiveRoutes)
  routes(): JsonObject {
    return this.integrations.config.archives.routes;
  }

  private async oneDigest(parameters: QueryOf<typeof downloadArchive>): Promise<string> {
    const [digest, another] = await matchingDigests(this.queries, this.library, parameters);
    if (another) throw new InvalidInput('Several different archives match the query, but it must lead to one');
    return digest!;
  }
}
