import type { CommandBus, QueryBus } from '@nestjs/cqrs';
import { RecordBuildbotPages } from '@libs/commands/record-buildbot-pages/record-buildbot-pages.handler';
import { BUILDBOT_KINDS } from '@libs/domain/uploads/ci-links';
import { buildbotPages } from '@libs/integrations/buildbot';
import { ListBuildbotNames } from '@libs/read-models/ci-urls/list-buildbot-names.query';

/** A master answers while it is still listing its names, so the wait after a miss starts short, and doubles. */
const WAIT_MS = { first: 1000, longest: 600_000 };

/** Asks one Buildbot master for the web pages of the builders and workers that runs have named, to link runs to them. */
export class BuildbotLearner {
  private readonly asked = new Map<string, { at: number; waitMs: number }>();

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
      if (!missing.some((name) => this.isDue(`${kind} ${name}`))) continue;
      const urls = await buildbotPages(masterUrl, kind, signal);
      const pages = missing.filter((name) => urls.has(name)).map((name) => ({ kind, name, url: urls.get(name)! }));
      if (pages.length > 0) await this.buses.commands.execute(new RecordBuildbotPages({ master, pages }));
      for (const name of missing) this.noteAnswer(`${kind} ${name}`, urls.has(name));
    }
  }

  private isDue(key: string): boolean {
    const last = this.asked.get(key);
    return !last || performance.now() - last.at >= last.waitMs;
  }

  /** A name that was found still looks missing until the read models catch up. */
  private noteAnswer(key: string, isFound: boolean): void {
    const doubled = Math.max(WAIT_MS.first, 2 * (this.asked.get(key)?.waitMs ?? 0));
    const waitMs = isFound ? WAIT_MS.longest : Math.min(doubled, WAIT_MS.longest);
    this.asked.set(key, { at: performance.now(), waitMs });
  }
}
