import { Controller, Get, Query } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import { setAsideEventText } from '@libs/api/status-wording';
import { type Rules, rulesId } from '@libs/domain/classification/rules';
import { EventLog } from '@libs/event-log/event-log';
import { Journal } from '@libs/event-log/journal';
import { ListSetAsideEvents } from '@libs/read-models/set-aside/list-set-aside-events.query';
import { ListSetAside } from '@libs/read-models/set-aside/list-set-aside.query';
import type { SetAsideUpload } from '@libs/read-models/set-aside/set-aside.tables';
import { ReadStore } from '@libs/read-store/read-store';
import { Freshness } from '@libs/replay/freshness';
import { LiveViews } from '@libs/replay/live-views';
import { readManifest } from '@libs/replay/manifest';
import { currentProjectorError } from '@libs/replay/projector-error';
import { Rebuilds, type RebuildStatus } from '@libs/replay/rebuilds';
import { Unavailable } from '@libs/support/errors';
import { VERSION } from '../../../version';
import { Access } from '../../http/access/access.decorator';
import { Answers } from '../../http/openapi/answers.decorator';
import { ANY_OBJECT, listOf, objectOf, TEXT } from '../../http/openapi/schemas';
import { NoParameters } from '../../http/parameters/parameter-groups';

const EVENTS_SHOWN = 5;

/** Whatever could not be found out is absent, and `problems` says why. */
export interface Status {
  version: string;
  problems: string[];
  log: { kind: string; bytes?: number };
  read_store: { kind: string; generation?: string; previous_generation?: string };
  lag?: { behind: number; unit: string };
  rules?: Rules & { id: string };
  /** The one under way, or else the last. */
  rebuild?: RebuildStatus;
  set_aside?: SetAsideUpload[];
}

@Controller('api/admin')
@Access('admin')
export class StatusController {
  constructor(
    private readonly log: EventLog,
    private readonly freshness: Freshness,
    private readonly readStore: ReadStore,
    private readonly views: LiveViews,
    private readonly rebuilds: Rebuilds,
    private readonly queries: QueryBus,
  ) {}

  @Get('status')
  @Answers(
    'The stores, the lag, the rules, the latest rebuild and what is set aside',
    objectOf(
      { version: TEXT, problems: listOf(TEXT), log: ANY_OBJECT, read_store: ANY_OBJECT },
      { lag: ANY_OBJECT, rules: ANY_OBJECT, rebuild: ANY_OBJECT, set_aside: listOf(ANY_OBJECT) },
    ),
  )
  async status(@Query() _: NoParameters): Promise<Status> {
    const { log } = this;
    const problems = new Set<string>();
    const ifAvailable = <T>(answer: Promise<T>): Promise<T | undefined> =>
      answer.catch((error: unknown) => {
        if (!(error instanceof Unavailable)) throw error;
        problems.add(error.message);
        return undefined;
      });
    const [bytes, manifest, lag, rebuilds, setAside, failure, stall, events = []] = await Promise.all([
      ifAvailable(log.sizeInBytes()),
      ifAvailable(readManifest(this.readStore)),
      ifAvailable(this.views.lag()),
      ifAvailable(this.rebuilds.list()),
      ifAvailable(this.queries.execute(new ListSetAside())),
      ifAvailable(currentProjectorError(this.readStore)),
      ifAvailable(log.head().then((head) => this.freshness.stall(head))),
      ifAvailable(this.queries.execute(new ListSetAsideEvents())),
      ifAvailable(new Journal(log).refuseWhileRestoring()),
    ]);
    const projectorProblem = stall?.message ?? failure;
    if (projectorProblem) problems.add(projectorProblem);
    for (const event of events.slice(-EVENTS_SHOWN)) problems.add(setAsideEventText(event));
    if (events.length > EVENTS_SHOWN) problems.add(`In all, ${events.length} events are set aside`);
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
    };
  }
}
