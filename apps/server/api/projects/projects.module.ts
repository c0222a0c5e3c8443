import { Module } from '@nestjs/common';
import { NameDefaultBranchHandler } from '@libs/commands/name-default-branch/name-default-branch.handler';
import { ListProjectsHandler } from '@libs/read-models/projects/list-projects.query';
import { ProjectsController } from './projects.controller';

@Module({
  controllers: [ProjectsController],
  providers: [NameDefaultBranchHandler, ListProjectsHandler],
})
export class ProjectsModule {}
