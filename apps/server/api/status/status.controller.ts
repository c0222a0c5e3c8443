import { Controller } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import { getStatus, type Status } from '@libs/api/status';
import { setAsideEventText } from '@libs/api/status-wording';
import { rulesId } from '@libs/domain/classification/rules';
import { EventLog } from '@libs/event-log/event-log';
import { Journal } from '@libs/event-log/journal';
import { ListSetAsideEvents } from '@libs/read-models/set-aside/list-set-aside-events.query';
import { ListSetAside } from '@libs/read-models/set-aside/list-set-aside.query';
import { ReadStore } from '@libs/read-store/read-store';
import { Freshness } from '@libs/replay/freshness';
import { LiveViews } from '@libs/replay/live-views';
import { readManifest } from '@libs/replay/manifest';
import { currentProjectorError } from '@libs/replay/projector-error';
import { Rebuilds } from '@libs/replay/rebuilds';
import { Unavailable } from '@libs/support/errors';
import { VERSION } from '../../../version';
import { Serves } from '../../http/serves.decorator';
import { WebhookStatus } from '../../runtime/alerts/webhook-status';

const EVENTS_SHOWN = 5;

@Controller()
export class StatusController {
  constructor(
    private readonly log: EventLog,
    private readonly freshness: Freshness,
    private readonly readStore: ReadStore,
    private readonly views: LiveViews,
    private readonly rebuilds: Rebuilds,
    private readonly queries: QueryBus,
    private readonly webhooks: WebhookStatus,
  ) {}

  @Serves(getStatus)
  async status(): Promise<Status> {
    const { log } = this;
    const problems = new Set<string>();
    const ifAvailable = <T>(answer: Promise<T>): Promise<T | undefined> =>
      answer.catch((error: unknown) => {
        if (!(error instanceof Unavailable)) throw error;
        problems.add(error.message);
        return undefined;
      });
    const [bytes, manifest, lag, rebuilds, setAside, failure, stall, events = [], alerts] = await Promise.all([
      ifAvailable(log.sizeInBytes()),
      ifAvailable(readManifest(this.readStore)),
      ifAvailable(this.views.lag()),
      ifAvailable(this.rebuilds.list()),
      ifAvailable(this.queries.execute(new ListSetAside())),
      ifAvailable(currentProjectorError(this.readStore)),
      ifAvailable(log.head().then((head) => this.freshness.stall(head))),
      ifAvailable(this.queries.execute(new ListSetAsideEvents())),
      ifAvailable(this.webhooks.read()),
      ifAvailable(new Journal(log).refuseWhileRestoring()),
    ]);
    const projectorProblem = stall?.message ?? failure;
    if (projectorProblem) problems.add(projectorProblem);
    for (const event of events.slice(-EVENTS_SHOWN)) problems.add(setAsideEventText(event));
    if (events.length > EVENTS_SHOWN) problems.add(`In all, ${events.length} events are set aside`);
    for (const problem of alerts?.problems ?? []) problems.add(problem);
    const rules = manifest?.live?.rules;
    return {
      version: VERSION,
      problems: [...problems],
      log: { kind: log.kind, bytes },
      read_store: {
        kind: this.readStore.kind,
        generation: manifest?.live?.id,
        previous_generation: manifest?.previous?.id,
      },
      lag,
      rules: rules && { id: rulesId(rules), ...rules },
      rebuild: rebuilds?.[0],
      set_aside: setAside?.map(({ upload }) => upload),
      webhooks: alerts?.webhooks,
    };
  }
}
