import { Controller, Param, Req } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { checkBody } from '@libs/api/declaring/check-input';
import { cancelRebuild, getRebuild, listRebuilds, type RebuildStatus, startRebuild } from '@libs/api/rebuilds';
import { type RebuildRequest, Rebuilds } from '@libs/replay/rebuilds';
import { InvalidInput } from '@libs/support/errors';
import type { JsonObject } from '@libs/support/json/values';
import { RequestBodies } from '../../http/request-bodies/request-bodies';
import { Serves } from '../../http/serves.decorator';

@Controller()
export class RebuildsController {
  constructor(
    private readonly rebuilds: Rebuilds,
    private readonly bodies: RequestBodies,
  ) {}

  @Serves(startRebuild)
  async start(@Req() request: FastifyRequest): Promise<RebuildStatus> {
    return this.rebuilds.start(readRequest(await this.bodies.fields(request)));
  }

  @Serves(listRebuilds)
  list(): Promise<RebuildStatus[]> {
    return this.rebuilds.list();
  }

  @Serves(getRebuild)
  find(@Param('id') id: string): Promise<RebuildStatus> {
    return this.rebuilds.statusOf(id);
  }

  @Serves(cancelRebuild)
  cancel(@Param('id') id: string): Promise<RebuildStatus> {
    return this.rebuilds.cancel(id);
  }
}

function readRequest(fields: JsonObject): RebuildRequest {
  const { id, rules, dry_run: isDryRun, rollback } = checkBody(startRebuild.body, fields);
  if (!rollback) return { id, kind: isDryRun ? 'dry-run' : 'rebuild', rules };
  if (rules || isDryRun) throw new InvalidInput('rollback goes with neither rules nor dry_run');
  return { id, kind: 'rollback' };
}
