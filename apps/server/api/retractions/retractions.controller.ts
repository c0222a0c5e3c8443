import { Controller, Param, Req } from '@nestjs/common';
import { CommandBus, QueryBus } from '@nestjs/cqrs';
import type { FastifyRequest } from 'fastify';
import { checkBody, checkFields } from '@libs/api/declaring/check-input';
import type { QueryOf } from '@libs/api/declaring/route';
import {
  listRetractions,
  previewRetraction,
  type Retraction,
  RETRACTION_PATH,
  type RetractionAnswer,
  type RetractionPreview,
  retractRuns,
  undoRetraction,
} from '@libs/api/retractions';
import { RetractRuns } from '@libs/commands/retract-runs/retract-runs.handler';
import type { RetractionOutcome } from '@libs/commands/retract-runs/run-decisions';
import { UndoRetraction } from '@libs/commands/retract-runs/undo-retraction.handler';
import { ListRetractions } from '@libs/read-models/retractions/list-retractions.query';
import { type SelectedRuns, SelectRuns } from '@libs/read-models/retractions/select-runs.query';
import { nowInSeconds } from '@libs/support/clock';
import { newId } from '@libs/support/ids';
import { RequestBodies } from '../../http/request-bodies/request-bodies';
import { RouteQuery } from '../../http/route-query';
import { Serves } from '../../http/serves.decorator';
import { ReadYourWrites } from '../../runtime/stores/read-your-writes';
import { refuseLooseQuery } from './loose-query';

@Controller()
export class RetractionsController {
  constructor(
    private readonly commands: CommandBus,
    private readonly queries: QueryBus,
    private readonly bodies: RequestBodies,
    private readonly writes: ReadYourWrites,
  ) {}

  @Serves(listRetractions)
  list(): Promise<Retraction[]> {
    return this.queries.execute(new ListRetractions());
  }

  @Serves(previewRetraction)
  async preview(@RouteQuery() parameters: QueryOf<typeof previewRetraction>): Promise<RetractionPreview[]> {
    return (await this.select(parameters)).map(({ suite, configuration, results }) => ({
      suite,
      configuration,
      runs: results.map(({ uuid, start_time }) => ({ uuid, start_time })),
    }));
  }

  @Serves(retractRuns)
  async retract(
    @RouteQuery() parameters: QueryOf<typeof retractRuns>,
    @Req() request: FastifyRequest,
  ): Promise<RetractionAnswer> {
    const body = checkBody(retractRuns.body, await this.bodies.fields(request));
    const { reason, id = newId(), expected_runs: expected } = body;
    const runs = (await this.select(parameters))
      .flatMap(({ results }) => results)
      .map(({ stream, partition, uploadId }) => ({ stream, partition, uploadId }));
    const query = request.url.slice(request.url.indexOf('?') + 1);
    return this.answer(
      id,
      await this.commands.execute(new RetractRuns({ id, reason, query, runs, madeAt: nowInSeconds() }, expected)),
    );
  }

  @Serves(undoRetraction)
  async undo(@Param('id') id: string): Promise<RetractionAnswer> {
    checkFields(RETRACTION_PATH, { id });
    return this.answer(id, await this.commands.execute(new UndoRetraction(id, nowInSeconds())));
  }

  private select(parameters: QueryOf<typeof retractRuns>): Promise<SelectedRuns[]> {
    refuseLooseQuery(parameters);
    return this.queries.execute(new SelectRuns(parameters));
  }

  private async answer(id: string, { runs, position }: RetractionOutcome): Promise<RetractionAnswer> {
    return { id, runs, queued: !(await this.writes.waitFor(position)) };
  }
}
