import { Controller, Get, Param, Post, Query, Req } from '@nestjs/common';
import { ApiBody } from '@nestjs/swagger';
import type { FastifyRequest } from 'fastify';
import { readRules } from '@libs/domain/classification/read-rules';
import { type RebuildRequest, Rebuilds, type RebuildStatus } from '@libs/replay/rebuilds';
import { InvalidInput } from '@libs/support/errors';
import { type JsonObject, readSwitch, refuseOtherKeys } from '@libs/support/json/values';
import { Access } from '../../http/access/access.decorator';
import { Answers } from '../../http/openapi/answers.decorator';
import { ANY_OBJECT, BOOLEAN, INTEGER, listOf, NUMBER, objectOf, TEXT } from '../../http/openapi/schemas';
import { NoParameters } from '../../http/parameters/parameter-groups';
import { RequestBodies } from '../../http/request-bodies/request-bodies';
import { readRequestId } from '../../http/request-id-field';

const REQUEST = { id: TEXT, rules: ANY_OBJECT, dry_run: BOOLEAN, rollback: BOOLEAN };
const REBUILD = objectOf(
  {
    id: TEXT,
    kind: { type: 'string', enum: ['rebuild', 'rollback', 'dry-run', 'automatic'] },
    state: { type: 'string', enum: ['waiting', 'running', 'done', 'cancelled', 'failed'] },
    rules_id: TEXT,
    requested_at: INTEGER,
  },
  { progress: NUMBER, seconds_left: INTEGER, error: TEXT, difference: listOf(ANY_OBJECT) },
);

@Controller('api/admin/rebuilds')
@Access('admin', 'fields')
export class RebuildsController {
  constructor(
    private readonly rebuilds: Rebuilds,
    private readonly bodies: RequestBodies,
  ) {}

  @Post()
  @ApiBody({ required: false, schema: objectOf({}, REQUEST) })
  @Answers('Start a rebuild, a dry run or a rollback; 409 if one is under way', REBUILD)
  async start(@Query() _: NoParameters, @Req() request: FastifyRequest): Promise<RebuildStatus> {
    return this.rebuilds.start(readRequest(await this.bodies.fields(request)));
  }

  @Get()
  @Answers('The rebuild under way, and the latest that have ended', listOf(REBUILD))
  list(@Query() _: NoParameters): Promise<RebuildStatus[]> {
    return this.rebuilds.list();
  }

  @Get(':id')
  @Answers("One rebuild's progress or outcome", REBUILD)
  find(@Param('id') id: string, @Query() _: NoParameters): Promise<RebuildStatus> {
    return this.rebuilds.statusOf(id);
  }

  @Post(':id/cancel')
  @Answers('Cancel a rebuild', REBUILD)
  cancel(@Param('id') id: string, @Query() _: NoParameters): Promise<RebuildStatus> {
    return this.rebuilds.cancel(id);
  }
}

function readRequest(fields: JsonObject): RebuildRequest {
  refuseOtherKeys(fields, Object.keys(REQUEST), 'the body');
  const id = readRequestId(fields.id);
  const rules = fields.rules === undefined ? undefined : readRules(fields.rules);
  const isDryRun = readSwitch(fields.dry_run, 'dry_run');
  if (!readSwitch(fields.rollback, 'rollback')) return { id, kind: isDryRun ? 'dry-run' : 'rebuild', rules };
  if (rules || isDryRun) throw new InvalidInput('rollback goes with neither rules nor dry_run');
  return { id, kind: 'rollback' };
}
