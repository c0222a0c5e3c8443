import { Module } from '@nestjs/common';
import { NameDefaultBranchHandler } from '@libs/commands/name-default-branch/name-default-branch.handler';
import { ReceiveUploadHandler } from '@libs/commands/receive-upload/receive-upload.handler';
import { PlaceCommitHandler } from '@libs/commands/register-commit/place-commit.handler';
import { RestoreOrderHandler } from '@libs/commands/register-commit/restore-order.handler';
import { RequestReprocessingHandler } from '@libs/commands/request-reprocessing/request-reprocessing.handler';
import { ExportUploadsHandler } from '@libs/read-models/runs/export-uploads.query';
import { FindUploadsHandler } from '@libs/read-models/runs/find-uploads.query';
import { ReportsController } from './reports.controller';
import { UploadsController } from './uploads.controller';

@Module({
  controllers: [UploadsController, ReportsController],
  providers: [
    NameDefaultBranchHandler,
    PlaceCommitHandler,
    ReceiveUploadHandler,
    RequestReprocessingHandler,
    RestoreOrderHandler,
    ExportUploadsHandler,
    FindUploadsHandler,
  ],
})
export class UploadsModule {}
