import type { CommandBus, QueryBus } from '@nestjs/cqrs';
import { RecordBuildbotPages } from '@libs/commands/record-buildbot-pages/record-buildbot-pages.handler';
import { BUILDBOT_KINDS } from '@libs/domain/ci-links';
import { buildbotPages } from '@libs/integrations/buildbot';
import { ListBuildbotNames } from '@libs/read-models/ci-urls/list-buildbot-names.query';

/** For a name that the master did not know. */
const ASK_AGAIN_MS = 600_000;

/** Asks one master for the pages of the builders and workers that runs have named. */
export class BuildbotLearner {
  private readonly askedAt = new Map<string, number>();

  constructor(
    private readonly buses: { commands: CommandBus; queries: QueryBus },
    private readonly master: string,
    private readonly masterUrl: string,
  ) {}

  async learn(signal: AbortSignal): Promise<void> {
    const { master, masterUrl } = this;
    const names = await this.buses.queries.execute(new ListBuildbotNames(master));
    for (const kind of BUILDBOT_KINDS) {
      // A page under another address is from before the master moved.
      const missing = names
        .filter((known) => known.kind === kind && !known.url?.startsWith(`${masterUrl}/#`))
        .map(({ name }) => name);
      if (
        missing.every((name) => performance.now() - (this.askedAt.get(`${kind} ${name}`) ?? -Infinity) < ASK_AGAIN_MS)
      )
        continue;
      const urls = await buildbotPages(masterUrl, kind, signal);
      const pages = missing.filter((name) => urls.has(name)).map((name) => ({ kind, name, url: urls.get(name)! }));
      if (pages.length > 0) await this.buses.commands.execute(new RecordBuildbotPages({ master, pages }));
      for (const name of missing) this.askedAt.set(`${kind} ${name}`, performance.now());
    }
  }
}
