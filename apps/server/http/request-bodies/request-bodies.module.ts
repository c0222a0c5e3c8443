import { Global, Module } from '@nestjs/common';
import { ArchiveLibrary } from '@libs/integrations/archives/archive-library';
import { ParsedUploadChannel } from '@libs/replay/parsed-upload-channel';
import { OpenResources } from '../../runtime/open-resources';
import { SETTINGS, type Settings } from '../../runtime/settings/settings';
import { RequestBodies } from './request-bodies';
import { RequestQueue } from './request-queue';

@Global()
@Module({
  providers: [
    {
      provide: RequestBodies,
      inject: [OpenResources, SETTINGS, ParsedUploadChannel, ArchiveLibrary],
      useFactory: (
        resources: OpenResources,
        { stores, limits }: Settings,
        parsedUploads: ParsedUploadChannel,
        archives: ArchiveLibrary,
      ) =>
        resources.open(
          () => new RequestBodies(parsedUploads, archives, new RequestQueue(stores.dataFolder, limits), limits),
        ),
    },
  ],
  exports: [RequestBodies],
})
export class RequestBodiesModule {}
