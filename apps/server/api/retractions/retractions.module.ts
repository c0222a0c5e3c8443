import { Module } from '@nestjs/common';
import { RetractRunsHandler } from '@libs/commands/retract-runs/retract-runs.handler';
import { UndoRetractionHandler } from '@libs/commands/retract-runs/undo-retraction.handler';
import { ListRetractionsHandler } from '@libs/read-models/retractions/list-retractions.query';
import { SelectRunsHandler } from '@libs/read-models/retractions/select-runs.query';
import { RetractionsController } from './retractions.controller';

@Module({
  controllers: [RetractionsController],
  providers: [RetractRunsHandler, UndoRetractionHandler, ListRetractionsHandler, SelectRunsHandler],
})
export class RetractionsModule {}
