import { Controller, Param, Req } from '@nestjs/common';
import { CommandBus, QueryBus } from '@nestjs/cqrs';
import type { FastifyRequest } from 'fastify';
import { readVerdictQuestion } from '@libs/analysis/verdicts/question';
import { checkBody } from '@libs/api/declaring/check-input';
import type { AnswerOf, QueryOf } from '@libs/api/declaring/route';
import {
  acceptChange,
  findChanges,
  findDurations,
  findMeasurements,
  findMeasurementVerdicts,
  findSeriesNames,
  type MeasurementVerdicts,
} from '@libs/api/measurements';
import { AcceptChange } from '@libs/commands/accept-change/accept-change.handler';
import { readMeasurements } from '@libs/domain/measurements/read-measurements';
import { unescapeName } from '@libs/domain/results/name-escapes';
import { Journal } from '@libs/event-log/journal';
import { FindOnlyCommit } from '@libs/read-models/commits/find-commits.query';
import { FindDurations } from '@libs/read-models/durations/find-durations.query';
import { FindChanges } from '@libs/read-models/measurements/find-changes.query';
import { FindMeasurements } from '@libs/read-models/measurements/find-measurements.query';
import { FindSeriesNames } from '@libs/read-models/measurements/find-series-names.query';
import { FindMeasurementVerdicts } from '@libs/read-models/verdicts/find-measurement-verdicts.query';
import { Freshness } from '@libs/replay/freshness';
import { NotFound, quote } from '@libs/support/errors';
import { invalid, optional, readCount } from '@libs/support/json/values';
import { RequestBodies } from '../../http/request-bodies/request-bodies';
import { RouteQuery } from '../../http/route-query';
import { Serves } from '../../http/serves.decorator';
import { listAsJson, type StreamedAnswer } from '../../http/streamed-answers';
import { ReadYourWrites } from '../../runtime/stores/read-your-writes';

@Controller()
export class MeasurementsController {
  constructor(
    private readonly commands: CommandBus,
    private readonly queries: QueryBus,
    private readonly bodies: RequestBodies,
    private readonly writes: ReadYourWrites,
    private readonly journal: Journal,
    private readonly freshness: Freshness,
  ) {}

  @Serves(findMeasurements)
  async series(
    @Param('suite') suite: string,
    @RouteQuery() parameters: QueryOf<typeof findMeasurements>,
  ): Promise<StreamedAnswer<typeof findMeasurements>> {
    return listAsJson(await this.queries.execute(new FindMeasurements(unescapeName(suite), parameters)));
  }

  @Serves(findSeriesNames)
  async names(@Param('suite') suite: string): Promise<StreamedAnswer<typeof findSeriesNames>> {
    return listAsJson(await this.queries.execute(new FindSeriesNames(unescapeName(suite))));
  }

  @Serves(findChanges)
  async changes(
    @Param('suite') suite: string,
    @RouteQuery() parameters: QueryOf<typeof findChanges>,
  ): Promise<StreamedAnswer<typeof findChanges>> {
    return listAsJson(await this.queries.execute(new FindChanges(unescapeName(suite), parameters)));
  }

  @Serves(findDurations)
  async durations(
    @Param('suite') suite: string,
    @RouteQuery() parameters: QueryOf<typeof findDurations>,
  ): Promise<StreamedAnswer<typeof findDurations>> {
    return listAsJson(await this.queries.execute(new FindDurations(unescapeName(suite), parameters)));
  }

  @Serves(findMeasurementVerdicts)
  async verdicts(@Param('suite') suite: string, @Req() request: FastifyRequest): Promise<MeasurementVerdicts> {
    const { measurements: sent, series_count, least = 0, ...place } = await this.bodies.fields(request);
    const question = readVerdictQuestion({ ...place, failures: {} });
    const measurements = readMeasurements(sent, 'measurements');
    if (typeof least !== 'number' || least < 0) throw invalid('least', 'a number of percent, 0 or above', least);
    const seriesCount = Math.max(measurements.length, optional(series_count, 'series_count', readCount) ?? 0);
    const settings = { seriesCount, leastChange: least / 100 };
    const stale = await this.freshness.catchUpWith(this.journal.log);
    const query = new FindMeasurementVerdicts(unescapeName(suite), question, measurements, settings);
    return { ...(await this.queries.execute(query)), stale };
  }

  @Serves(acceptChange)
  async accept(@Req() request: FastifyRequest): Promise<AnswerOf<typeof acceptChange>> {
    const { suite, ref, project, test, metric, reason } = checkBody(
      acceptChange.body,
      await this.bodies.fields(request),
    );
    const commit = await this.queries.execute(new FindOnlyCommit({ ref: [ref], project }));
    const [tests, metrics] = [test, metric].map((name) => (name === undefined ? undefined : [name]));
    const asked = { project: commit.repository_id, branch: [commit.branch], ref: [ref], recent: false, limit: 1 };
    if (
      reason !== undefined &&
      (await this.queries.execute(new FindChanges(suite, { ...asked, test: tests, metric: metrics }))).length === 0
    )
      throw new NotFound(`No such change of ${quote(suite)} has ${quote(ref)} among its suspects`);
    const position = await this.commands.execute(
      new AcceptChange({ suite, commit, test: test ?? '', metric: metric ?? '', reason }),
    );
    return { queued: !(await this.writes.waitFor(position)) };
  }
}
