import { Injectable } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import { ownersOfFile } from '@libs/domain/owners/codeowners';
import { pathsOfTest } from '@libs/domain/owners/test-paths';
import type { Ownership } from '@libs/integrations/source-control/owners-source';
import { FindTestFiles } from '@libs/read-models/owners/find-test-files.query';
import { Integrations } from '../settings/integrations';

/** Tells who owns tests, for the API and for alerts. */
@Injectable()
export class Owners {
  constructor(
    private readonly queries: QueryBus,
    private readonly integrations: Integrations,
  ) {}

  /** Without a project, each test goes by the first one that has run it. */
  async of(suite: string, tests: readonly string[], project?: string): Promise<Map<string, string[]>> {
    if (this.integrations.owners.size === 0 || tests.length === 0) return new Map();
    const projects = await Promise.all(
      (await this.queries.execute(new FindTestFiles(suite, tests, project))).map(async ({ repositories, files }) => ({
        files,
        ownership: await this.ownershipOf(repositories),
      })),
    );
    return new Map(
      tests.map((test) => {
        const { files, ownership } = projects.find((one) => one.files.has(test)) ?? projects[0] ?? {};
        return [
          test,
          ownership ? ownersOfFile(ownership.rules, pathsOfTest(test, files?.get(test), ownership.files)) : [],
        ];
      }),
    );
  }

  private async ownershipOf(repositories: readonly string[]): Promise<Ownership | undefined> {
    for (const repository of repositories) {
      const ownership = await this.integrations.owners.get(repository)?.read();
      if (ownership) return ownership;
    }
    return undefined;
  }
}
