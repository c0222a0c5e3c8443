import { Controller, ForbiddenException, HttpStatus, Param, Req, Res } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { browseArchives, browseArchivesAt, browseByTicket } from '@libs/api/archive-browser';
import type { QueryOf } from '@libs/api/declaring/route';
import { ArchiveLibrary } from '@libs/integrations/archives/archive-library';
import { ZipFile } from '@libs/integrations/archives/zip-file';
import { nowInSeconds } from '@libs/support/clock';
import { InvalidInput, NotFound, quote } from '@libs/support/errors';
import { contentTypeOf } from '../../http/content-types';
import { RouteQuery } from '../../http/route-query';
import { Serves } from '../../http/serves.decorator';
import { encodePath, listingPage, protectArchivePage } from './archive-pages';
import { ArchiveTickets } from './archive-tickets';
import { matchingDigests } from './matching-digests';

const MOST_ARCHIVES = 64;

/** Browsing by a run's query, as upstream's links do, or by an archive's own path. */
@Controller()
export class ArchiveBrowserController {
  constructor(
    private readonly queries: QueryBus,
    private readonly library: ArchiveLibrary,
    private readonly tickets: ArchiveTickets,
  ) {}

  @Serves(browseArchives)
  top(
    @RouteQuery() parameters: QueryOf<typeof browseArchives>,
    @Req() request: FastifyRequest,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    return this.byQuery('', parameters, request, reply);
  }

  @Serves(browseArchivesAt)
  async byQuery(
    @Param('path') asked: string,
    @RouteQuery() parameters: QueryOf<typeof browseArchivesAt>,
    @Req() request: FastifyRequest,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    const path = pathIn(asked);
    const query = new URL(request.url, 'http://host').search;
    const inherited = !query && queryOfReferrer(request);
    if (inherited) return void reply.redirect(`/archive/${encodePath(path)}${inherited}`, HttpStatus.FOUND);

    const digests = await matchingDigests(this.queries, this.library, parameters);
    if (digests.length > MOST_ARCHIVES)
      throw new InvalidInput(`More archives match than the limit of ${MOST_ARCHIVES}. Name a configuration`);
    const zips: ZipFile[] = [];
    for (const digest of digests) zips.push(await this.library.open(digest));
    if (isFolder(path)) return sendListing(reply, zips, path, `/archive/${encodePath(path)}`, query);

    const entries = zips.map((zip) => zip.files.get(path));
    if (new Set(entries.flatMap((entry) => (entry ? `${entry.crc32} ${entry.uncompressedSize}` : []))).size > 1) {
      throw new ForbiddenException('Several archives match the query, and they differ in this file');
    }
    const at = Math.max(0, entries.findIndex(Boolean));
    const type = contentTypeOf(path, parameters.format);
    // Its links carry no query, and a sandboxed page sends no referrer to take one from.
    if (entries[at] && type === 'text/html' && !parameters.format && request.headers.accept?.includes('text/html')) {
      return void reply.redirect(
        this.tickets.pathOf(digests[at]!, nowInSeconds()) + encodePath(path),
        HttpStatus.FOUND,
      );
    }
    await sendFile(reply, zips[at]!, path, type);
  }

  @Serves(browseByTicket)
  async byTicket(
    @Param('ticket') ticket: string,
    @Param('path') asked: string,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    const path = pathIn(asked);
    const zip = await this.library.open(this.tickets.digestOf(ticket, nowInSeconds()));
    return isFolder(path) ? sendListing(reply, [zip], path, './', '') : sendFile(reply, zip, path, contentTypeOf(path));
  }
}

const pathIn = (asked: string): string => (asked === '/' ? '' : asked);
const isFolder = (path: string): boolean => path === '' || path.endsWith('/');

function queryOfReferrer({ headers: { referer = '', host } }: FastifyRequest): string | undefined {
  const url = URL.canParse(referer) ? new URL(referer) : undefined;
  if (!url || url.host !== host || !/^\/archive(\/|$)/.test(url.pathname)) return undefined;
  url.searchParams.delete('format');
  return url.search;
}

function sendListing(reply: FastifyReply, zips: readonly ZipFile[], folder: string, base: string, query: string): void {
  const names = zips.flatMap((zip) => [...zip.list(folder)]);
  if (names.length === 0 && folder !== '') throw new NotFound(`The archive has no folder ${quote(folder)}`);
  protectArchivePage(reply, 'text/html');
  void reply.type('text/html; charset=utf-8').send(listingPage(folder, names, base, query));
}

async function sendFile(reply: FastifyReply, zip: ZipFile, path: string, type: string): Promise<void> {
  const entry = zip.files.get(path);
  if (!entry) throw new NotFound(`The archive has no file ${quote(path)}`);
  const content = await zip.openFile(entry);
  protectArchivePage(reply, type);
  await reply.type(type).send(content);
}
