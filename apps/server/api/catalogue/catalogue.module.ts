import { Module } from '@nestjs/common';
import { RenameTestHandler } from '@libs/commands/rename-test/rename-test.handler';
import { ListSubSuitesHandler } from '@libs/read-models/catalogue/list-sub-suites.query';
import { ListSuitesHandler } from '@libs/read-models/catalogue/list-suites.query';
import { ListTestsHandler } from '@libs/read-models/catalogue/list-tests.query';
import { CatalogueController } from './catalogue.controller';
import { RenamesController } from './renames.controller';

@Module({
  controllers: [CatalogueController, RenamesController],
  providers: [RenameTestHandler, ListSubSuitesHandler, ListSuitesHandler, ListTestsHandler],
})
export class CatalogueModule {}
