import { Controller, Param } from '@nestjs/common';
import type { QueryOf } from '@libs/api/declaring/route';
import { findOwners, type TestOwners } from '@libs/api/owners';
import { withoutBlanks } from '@libs/domain/commits/commit-selector';
import { unescapeName } from '@libs/domain/results/name-escapes';
import { RouteQuery } from '../../http/route-query';
import { Serves } from '../../http/serves.decorator';
import { Owners } from '../../runtime/owners/owners';

@Controller()
export class OwnersController {
  constructor(private readonly owners: Owners) {}

  @Serves(findOwners)
  async find(@Param('suite') suite: string, @RouteQuery() query: QueryOf<typeof findOwners>): Promise<TestOwners[]> {
    const tests = withoutBlanks(query.test) ?? [];
    const owners = await this.owners.of(unescapeName(suite), tests, query.project);
    return tests.map((test) => ({ test, owners: owners.get(test) ?? [] }));
  }
}
