import { ReceiveUploadHandler } from './receive-upload/receive-upload.handler';
import { RecordProcessingHandler } from './record-processing/record-processing.handler';
import { RegisterCommitHandler } from './register-commit/register-commit.handler';
import { RequestReprocessingHandler } from './request-reprocessing/request-reprocessing.handler';

export const COMMAND_HANDLERS = [
  RegisterCommitHandler,
  ReceiveUploadHandler,
  RequestReprocessingHandler,
  RecordProcessingHandler,
];
