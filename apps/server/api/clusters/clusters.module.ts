import { Module } from '@nestjs/common';
import { FindClustersHandler } from '@libs/read-models/clusters/find-clusters.query';
import { SearchMessagesHandler } from '@libs/read-models/clusters/search-messages.query';
import { ClustersController } from './clusters.controller';

@Module({ controllers: [ClustersController], providers: [FindClustersHandler, SearchMessagesHandler] })
export class ClustersModule {}
