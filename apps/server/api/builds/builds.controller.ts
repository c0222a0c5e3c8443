import { Controller, Get, Param, Query, type StreamableFile } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import { unescapeName } from '@libs/domain/results/name-escapes';
import { FindBuilds } from '@libs/read-models/builds/find-builds.query';
import { FindFullHistory } from '@libs/read-models/results/find-full-history.query';
import { Access } from '../../http/access/access.decorator';
import { Answers } from '../../http/openapi/answers.decorator';
import { BOOLEAN, BUILD, listOf, named, objectOf, RUN_PLACE, TEXT } from '../../http/openapi/schemas';
import { RunsParameters } from '../../http/parameters/parameter-groups';
import { Flag } from '../../http/parameters/parameter-types';
import { listAsJson } from '../../http/streamed-answers';

class BuildsParameters extends RunsParameters {
  @Flag("Also list the newest build's failures", false) failures?: boolean;
  @Flag('Leave the failures that were expected out of that list', true) unexpected?: boolean;
}

const PLACE = { project: TEXT, branch: TEXT, configuration: named('Configuration') };
const LATEST = objectOf({
  commit: TEXT,
  failures: listOf(objectOf({ test: TEXT, actual: TEXT }, { message: TEXT })),
  awaited: listOf(TEXT),
});
const HISTORY_ROW = objectOf(
  { ...RUN_PLACE, actual: TEXT, expected: TEXT },
  { sdk: TEXT, superseded: BOOLEAN, former_name: TEXT },
);

/** Upstream's routes list every run. These give one answer for each commit. */
@Controller('api')
@Access('read')
export class BuildsController {
  constructor(private readonly queries: QueryBus) {}

  @Get('builds/:suite')
  @Answers(
    "Each commit's totals, with its shards added up and its re-runs in place, oldest first; the newest 30 by default",
    listOf(objectOf({ ...PLACE, results: listOf(BUILD) }, { retired: BOOLEAN, latest: LATEST })),
  )
  async builds(@Param('suite') suite: string, @Query() parameters: BuildsParameters): Promise<StreamableFile> {
    return listAsJson(await this.queries.execute(new FindBuilds(unescapeName(suite), parameters)));
  }

  @Get('history/:suite/:test')
  @Answers(
    "One test's results with its skips and former names, oldest first; the newest 1000 by default",
    listOf(objectOf({ ...PLACE, results: listOf(HISTORY_ROW) })),
  )
  async history(
    @Param('suite') suite: string,
    @Param('test') test: string,
    @Query() parameters: RunsParameters,
  ): Promise<StreamableFile> {
    return listAsJson(await this.queries.execute(new FindFullHistory(unescapeName(suite), test, parameters)));
  }
}
