import { PlaceCommitHandler } from './place-commit/place-commit.handler';
import { ReceiveUploadHandler } from './receive-upload/receive-upload.handler';
import { RecordProcessingHandler } from './record-processing/record-processing.handler';
import { RegisterCommitHandler } from './register-commit/register-commit.handler';
import { RequestReprocessingHandler } from './request-reprocessing/request-reprocessing.handler';
import { RetractRunsHandler } from './retract-runs/retract-runs.handler';
import { UndoRetractionHandler } from './retract-runs/undo-retraction.handler';

export const COMMAND_HANDLERS = [
  RegisterCommitHandler,
  PlaceCommitHandler,
  ReceiveUploadHandler,
  RequestReprocessingHandler,
  RecordProcessingHandler,
  RetractRunsHandler,
  UndoRetractionHandler,
];
