import { Controller, Get, Post, Query, Req, type StreamableFile } from '@nestjs/common';
import { ApiBody, ApiConsumes } from '@nestjs/swagger';
import type { FastifyRequest } from 'fastify';
import { backUp, restore } from '@libs/event-log/backup';
import { Journal } from '@libs/event-log/journal';
import { ArchiveLibrary } from '@libs/integrations/archives/archive-library';
import { Access } from '../../http/access/access.decorator';
import { Answers, Sends } from '../../http/openapi/answers.decorator';
import { INTEGER, objectOf, TEXT } from '../../http/openapi/schemas';
import { NoParameters } from '../../http/parameters/parameter-groups';
import { Flag } from '../../http/parameters/parameter-types';
import { streamed } from '../../http/streamed-answers';

/** Of a type that is not compressed on the way, since the bodies in it already are. */
const BACKUP_TYPE = 'application/vnd.resultsdb.backup';

class BackupParameters {
  @Flag("Include the archives' files", true)
  archives?: boolean;
}

@Controller('api/admin')
@Access('admin')
export class BackupsController {
  constructor(
    private readonly journal: Journal,
    private readonly archives: ArchiveLibrary,
  ) {}

  @Get('backup')
  @Sends('The whole event log as it stands and the archives, with checksums', BACKUP_TYPE)
  async backup(@Query() parameters: BackupParameters): Promise<StreamableFile> {
    return streamed(await backUp(this.journal, parameters.archives === false ? undefined : this.archives), BACKUP_TYPE);
  }

  @Post('restore')
  @ApiConsumes('application/octet-stream')
  @ApiBody({ schema: { type: 'string', format: 'binary' } })
  @Answers('Copy a backup into an empty log; 409 if it is not empty', objectOf({ records: INTEGER, checksum: TEXT }))
  async restore(
    @Query() _: NoParameters,
    @Req() { raw }: FastifyRequest,
  ): Promise<{ records: number; checksum: string }> {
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
