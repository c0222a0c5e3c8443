import { Controller, Req, type StreamableFile } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { downloadBackup, restoreBackup } from '@libs/api/backups';
import type { AnswerOf, QueryOf } from '@libs/api/declaring/route';
import { backUp, restore } from '@libs/event-log/backup';
import { Journal } from '@libs/event-log/journal';
import { ArchiveLibrary } from '@libs/integrations/archives/archive-library';
import { RouteQuery } from '../../http/route-query';
import { Serves } from '../../http/serves.decorator';
import { streamed } from '../../http/streamed-answers';

@Controller()
export class BackupsController {
  constructor(
    private readonly journal: Journal,
    private readonly archives: ArchiveLibrary,
  ) {}

  @Serves(downloadBackup)
  async backup(@RouteQuery() parameters: QueryOf<typeof downloadBackup>): Promise<StreamableFile> {
    const archives = parameters.archives === false ? undefined : this.archives;
    return streamed(await backUp(this.journal, archives), downloadBackup.answer.mediaType);
  }

  @Serves(restoreBackup)
  async restore(@Req() { raw }: FastifyRequest): Promise<AnswerOf<typeof restoreBackup>> {
    const body = raw.iterator({ destroyOnReturn: false }) as AsyncIterableIterator<Buffer>;
    try {
      return await restore(this.journal, body, this.archives);
    } finally {
      // The rest is read and dropped, so that a refusal reaches the client rather than a broken pipe.
      await body.return?.();
      raw.resume();
    }
  }
}
