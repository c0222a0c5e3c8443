import { Module } from '@nestjs/common';
import { ReceiveArchiveHandler } from '@libs/commands/receive-archive/receive-archive.handler';
import { FindArchivesHandler } from '@libs/read-models/archives/find-archives.query';
import { SETTINGS, type Settings } from '../../runtime/settings/settings';
import { ArchiveBrowserController } from './archive-browser.controller';
import { ArchiveTickets } from './archive-tickets';
import { ArchivesController } from './archives.controller';

@Module({
  controllers: [ArchivesController, ArchiveBrowserController],
  providers: [
    ReceiveArchiveHandler,
    FindArchivesHandler,
    { provide: ArchiveTickets, inject: [SETTINGS], useFactory: ({ keys }: Settings) => new ArchiveTickets(keys) },
  ],
})
export class ArchivesModule {}
