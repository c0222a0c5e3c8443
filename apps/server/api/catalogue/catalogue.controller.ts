import { Controller, Get, Param, Query, type StreamableFile } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import { IntersectionType } from '@nestjs/swagger';
import { unescapeName } from '@libs/domain/results/name-escapes';
import { ListSubSuites, type SubSuiteListing } from '@libs/read-models/catalogue/list-sub-suites.query';
import { ListSuites, type SuiteListing } from '@libs/read-models/catalogue/list-suites.query';
import { ListTests } from '@libs/read-models/catalogue/list-tests.query';
import { Access } from '../../http/access/access.decorator';
import { Answers } from '../../http/openapi/answers.decorator';
import { ANY_OBJECT, BOOLEAN, INTEGER, listOf, named, objectOf, TEXT } from '../../http/openapi/schemas';
import {
  BranchParameter,
  ConfigurationParameters,
  NoParameters,
  SuiteParameter,
} from '../../http/parameters/parameter-groups';
import { Limit, Texts } from '../../http/parameters/parameter-types';
import { listAsJson } from '../../http/streamed-answers';

class SuitesParameters extends IntersectionType(ConfigurationParameters, SuiteParameter, BranchParameter) {}

class TestsParameters {
  @Texts('The start of a test name') test?: string[];
  @Limit('The most names to return') limit?: number;
}

@Controller('api')
@Access('read')
export class CatalogueController {
  constructor(private readonly queries: QueryBus) {}

  @Get('suites')
  @Answers('Pairs of a configuration and its suites', listOf(listOf({ oneOf: [named('Configuration'), listOf(TEXT)] })))
  suites(@Query() parameters: SuitesParameters): Promise<SuiteListing> {
    return this.queries.execute(new ListSuites(parameters));
  }

  @Get(':suite/sub-suites')
  @Answers(
    "The folders of a suite's tests, as a tree",
    objectOf({ suite: TEXT, sub_suites: listOf(ANY_OBJECT), has_runs: BOOLEAN, max_selected: INTEGER }),
  )
  subSuites(@Param('suite') suite: string, @Query() _: NoParameters): Promise<SubSuiteListing> {
    return this.queries.execute(new ListSubSuites(unescapeName(suite)));
  }

  @Get(':suite/tests')
  @Answers("A suite's test names, sorted; 1000 by default", listOf(TEXT))
  async tests(@Param('suite') suite: string, @Query() parameters: TestsParameters): Promise<StreamableFile> {
    return listAsJson(await this.queries.execute(new ListTests(unescapeName(suite), parameters)));
  }
}
