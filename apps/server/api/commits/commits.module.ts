import { Module } from '@nestjs/common';
import { RecordHistoryHandler } from '@libs/commands/register-commit/record-history.handler';
import { RegisterCommitHandler } from '@libs/commands/register-commit/register-commit.handler';
import { RestoreOrderHandler } from '@libs/commands/register-commit/restore-order.handler';
import {
  FindCommitsHandler,
  FindNeighbourHandler,
  FindOnlyCommitHandler,
  FindSiblingsHandler,
} from '@libs/read-models/commits/find-commits.query';
import { ListBranchesHandler, ListRepositoriesHandler } from '@libs/read-models/commits/list-repositories.query';
import { CommitsController } from './commits.controller';
import { SyncController } from './sync.controller';

@Module({
  controllers: [CommitsController, SyncController],
  providers: [
    RecordHistoryHandler,
    RegisterCommitHandler,
    RestoreOrderHandler,
    FindCommitsHandler,
    FindNeighbourHandler,
    FindOnlyCommitHandler,
    FindSiblingsHandler,
    ListBranchesHandler,
    ListRepositoriesHandler,
  ],
})
export class CommitsModule {}
