import { Module } from '@nestjs/common';
import { SearchTestsHandler } from '@libs/read-models/catalogue/search-tests.query';
import { FindOverviewHandler } from '@libs/read-models/summaries/find-overview.query';
import { OverviewController } from './overview.controller';
import { PagesController } from './pages.controller';
import { Progress } from './progress';
import { SiteController } from './site.controller';

@Module({
  controllers: [OverviewController, SiteController, PagesController],
  providers: [FindOverviewHandler, SearchTestsHandler, Progress],
})
export class DashboardModule {}
