import { Controller, Get, Param, Post, Query, Req } from '@nestjs/common';
import { CommandBus, QueryBus } from '@nestjs/cqrs';
import { ApiBody, IntersectionType } from '@nestjs/swagger';
import type { FastifyRequest } from 'fastify';
import { RetractRuns } from '@libs/commands/retract-runs/retract-runs.handler';
import type { RetractionOutcome } from '@libs/commands/retract-runs/run-decisions';
import { UndoRetraction } from '@libs/commands/retract-runs/undo-retraction.handler';
import type { Configuration } from '@libs/domain/configurations/configuration';
import { ListRetractions } from '@libs/read-models/retractions/list-retractions.query';
import type { Retraction } from '@libs/read-models/retractions/retractions.projection';
import { type SelectedRuns, SelectRuns } from '@libs/read-models/retractions/select-runs.query';
import { nowInSeconds } from '@libs/support/clock';
import { newId } from '@libs/support/ids';
import { readCount, readName, refuseOtherKeys } from '@libs/support/json/values';
import { Access } from '../../http/access/access.decorator';
import { Answers } from '../../http/openapi/answers.decorator';
import { BOOLEAN, INTEGER, listOf, named, objectOf, RUN_PLACE, TEXT } from '../../http/openapi/schemas';
import { NoParameters, RunsParameters, SuiteParameter } from '../../http/parameters/parameter-groups';
import { RequestBodies } from '../../http/request-bodies/request-bodies';
import { readRequestId } from '../../http/request-id-field';
import { ReadYourWrites } from '../../runtime/stores/read-your-writes';
import { refuseLooseQuery } from './loose-query';

class RetractionParameters extends IntersectionType(RunsParameters, SuiteParameter) {}

export interface RetractionPreview {
  suite: string;
  configuration: Configuration;
  runs: { uuid: number; start_time: number }[];
}

/** `queued` means that it is in the log, but queries do not show it yet. */
export interface RetractionAnswer {
  id: string;
  runs: number;
  queued: boolean;
}

const ANSWER = objectOf({ id: TEXT, runs: INTEGER, queued: BOOLEAN });

@Controller('api/admin/retractions')
@Access('admin', 'fields')
export class RetractionsController {
  constructor(
    private readonly commands: CommandBus,
    private readonly queries: QueryBus,
    private readonly bodies: RequestBodies,
    private readonly writes: ReadYourWrites,
  ) {}

  @Get()
  @Answers(
    'All retractions, oldest first',
    listOf(objectOf({ id: TEXT, reason: TEXT, query: TEXT, runs: INTEGER, made_at: INTEGER }, { undone_at: INTEGER })),
  )
  list(@Query() _: NoParameters): Promise<Retraction[]> {
    return this.queries.execute(new ListRetractions());
  }

  @Get('preview')
  @Answers(
    'The runs that a retraction with this query would withdraw',
    listOf(objectOf({ suite: TEXT, configuration: named('Configuration'), runs: listOf(objectOf(RUN_PLACE)) })),
  )
  async preview(@Query() parameters: RetractionParameters): Promise<RetractionPreview[]> {
    return (await this.select(parameters)).map(({ suite, configuration, results }) => ({
      suite,
      configuration,
      runs: results.map(({ uuid, start_time }) => ({ uuid, start_time })),
    }));
  }

  @Post()
  @ApiBody({ schema: objectOf({ reason: TEXT }, { id: TEXT, expected_runs: INTEGER }) })
  @Answers('Withdraw every run that the query matches', ANSWER)
  async retract(@Query() parameters: RetractionParameters, @Req() request: FastifyRequest): Promise<RetractionAnswer> {
    const fields = await this.bodies.fields(request);
    refuseOtherKeys(fields, ['reason', 'id', 'expected_runs'], 'the body');
    const [reason, id] = [readName(fields.reason, 'reason'), readRequestId(fields.id) ?? newId()];
    const runs = (await this.select(parameters))
      .flatMap(({ results }) => results)
      .map(({ stream, partition, uploadId }) => ({ stream, partition, uploadId }));
    const expected = fields.expected_runs === undefined ? undefined : readCount(fields.expected_runs, 'expected_runs');
    const query = request.url.slice(request.url.indexOf('?') + 1);
    return this.answer(
      id,
      await this.commands.execute(new RetractRuns({ id, reason, query, runs, madeAt: nowInSeconds() }, expected)),
    );
  }

  @Post(':id/undo')
  @Answers('Bring the runs of a retraction back', ANSWER)
  async undo(@Param('id') id: string, @Query() _: NoParameters): Promise<RetractionAnswer> {
    return this.answer(id, await this.commands.execute(new UndoRetraction(readRequestId(id)!, nowInSeconds())));
  }

  private select(parameters: RetractionParameters): Promise<SelectedRuns[]> {
    refuseLooseQuery(parameters);
    return this.queries.execute(new SelectRuns(parameters));
  }

  private async answer(id: string, { runs, position }: RetractionOutcome): Promise<RetractionAnswer> {
    return { id, runs, queued: !(await this.writes.waitFor(position)) };
  }
}
