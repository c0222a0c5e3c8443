import { Injectable } from '@nestjs/common';
import { CommandBus, QueryBus } from '@nestjs/cqrs';
import { announcementsOf, type Situation, testsAtIssue } from '@libs/alerts/announcements';
import { follows, watches } from '@libs/alerts/audience';
import type { Finding, Place } from '@libs/alerts/finding';
import { findingsOf } from '@libs/alerts/findings';
import { newsAmong } from '@libs/alerts/news';
import { silenceIn } from '@libs/alerts/silent-jobs';
import { RecordAnnouncement } from '@libs/commands/record-alert/record-announcement.handler';
import { ALERT_KINDS, type AlertKind } from '@libs/domain/alerts/alert';
import { FindAlerts } from '@libs/read-models/alerts/find-alerts.query';
import { FindJobStarts } from '@libs/read-models/alerts/find-job-starts.query';
import { type Novelty, withoutNewRuns } from '@libs/read-models/alerts/without-new-runs';
import { LiveViews } from '@libs/replay/live-views';
import { nowInSeconds } from '@libs/support/clock';
import { Owners } from '../owners/owners';
import { Integrations } from '../settings/integrations';
import { analyseSuite, queriesOn } from './analyse-suite';
import { catchUp } from './catch-up';

/** Looks at one suite, and records in the log what webhooks are to be told of it. Looking again adds nothing. */
@Injectable()
export class Announcer {
  constructor(
    private readonly commands: CommandBus,
    private readonly queries: QueryBus,
    private readonly views: LiveViews,
    private readonly owners: Owners,
    private readonly integrations: Integrations,
  ) {}

  /** Returns its findings. Given those of the last look, it runs the queries a second time only if they differ. */
  async announceRuns(
    place: Place,
    novelty: Novelty & { firstUuid: number },
    lastFindings: readonly Finding[],
  ): Promise<Finding[]> {
    const { firstUuid } = novelty;
    const kinds = this.kindsWantedOf(place);
    if (kinds.length === 0) return [];
    const findings = findingsOf(place, await analyseSuite(this.queries, place, kinds, firstUuid));
    const alerts = await this.queries.execute(new FindAlerts(place));
    const unseen = newsAmong(findings, lastFindings, alerts, firstUuid);
    const before = queriesOn(withoutNewRuns(await this.views.current(), novelty));
    const unseenKinds = unseen.map(({ kind }) => kind);
    const earlier = findingsOf(place, await analyseSuite(before, place, unseenKinds, firstUuid));
    await this.announce(place, { findings, news: newsAmong(unseen, earlier, alerts, firstUuid), earlier, alerts });
    return findings;
  }

  async announceSilence(place: Place, times: { from: number; to: number }): Promise<void> {
    if (!this.kindsWantedOf(place).includes('job.silent')) return;
    const jobs = await this.queries.execute(new FindJobStarts(place));
    if (jobs.length === 0) return;
    const alerts = await this.queries.execute(new FindAlerts(place));
    const news = silenceIn(place, jobs, times, alerts);
    await this.announce(place, { findings: news, news, earlier: [], alerts: [] });
  }

  private kindsWantedOf(place: Place): AlertKind[] {
    const { webhooks } = this.integrations;
    return ALERT_KINDS.filter((kind) => webhooks.some((one) => watches(one, place) && follows(one, kind)));
  }

  private async announce(
    place: Place,
    found: Pick<Situation, 'findings' | 'news' | 'earlier' | 'alerts'>,
  ): Promise<void> {
    const { webhooks, config } = this.integrations;
    const announcements = announcementsOf({
      ...found,
      listeners: webhooks.filter((webhook) => watches(webhook, place)),
      owners: await this.owners.of(place.suite, testsAtIssue(found), place.project),
      publicUrl: config.publicUrl,
      now: nowInSeconds(),
    });
    let position: string | undefined;
    for (const announcement of announcements)
      position = await this.commands.execute(new RecordAnnouncement(announcement));
    if (position) await catchUp(this.views, position);
  }
}
