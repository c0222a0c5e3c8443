import { href } from '@libs/api/requests';
import { type Alert, type AlertEvent, type Announcement, isSameSubject } from '@libs/domain/alerts/alert';
import type { Listener } from '@libs/domain/alerts/webhook';
import { digestOf } from '@libs/support/digest';
import { sortedDistinct } from '@libs/support/text-order';
import { chooseTests, follows, type TestOwners, wantsEvent } from './audience';
import { describeClosing, MOST_LISTED } from './descriptions';
import type { Description, Finding } from './finding';
import { endedAmong, twinsOf } from './news';

/** Enough to know an alert again. */
const MOST_MARKS = 1000;
const OWNERS_IN_WORDS = 10;

/** How one project's suite stands. */
export interface Situation {
  findings: readonly Finding[];
  /** Those of the findings that may have to be told. */
  news: readonly Finding[];
  /** The findings without the new runs. */
  earlier: readonly Finding[];
  alerts: readonly Alert[];
  /** Those that watch the suite. */
  listeners: readonly Listener[];
  owners: TestOwners;
  publicUrl?: string;
  now: number;
}

/** Who is to be told what, in order. With these among its alerts, the same situation gives nothing more. */
export function announcementsOf(situation: Situation): Announcement[] {
  const alerts = new Map(situation.alerts.map((alert) => [alert.id, alert]));
  const announcements: Announcement[] = [];
  const add = (announcement: Announcement | undefined): void => {
    if (!announcement) return;
    announcements.push(announcement);
    alerts.set(announcement.alert.id, announcement.alert);
  };
  const closeEnded = (): void => {
    for (const { alert, parts } of endedAmong([...alerts.values()], situation.findings))
      add(closing(situation, alert, parts));
  };
  // A test's last break is told to be over before its next is told of. One that came and went is closed at once.
  closeEnded();
  for (const finding of situation.news) {
    add(opening(situation, finding, [...alerts.values()]));
    if (finding.end) closeEnded();
  }
  return announcements;
}

/** The tests whose owners `announcementsOf` may ask for. */
export function testsAtIssue({ news, alerts, findings }: Pick<Situation, 'news' | 'alerts' | 'findings'>): string[] {
  const ended = endedAmong(alerts, findings).flatMap(({ alert, parts }) => testsOf(alert, parts));
  return [...new Set([...news.flatMap(({ tests }) => tests), ...ended])];
}

function opening(situation: Situation, finding: Finding, alerts: readonly Alert[]): Announcement | undefined {
  const { listeners, owners, earlier } = situation;
  const known = alerts.filter((alert) => isSameSubject(alert, finding));
  const open = known.filter(({ isClosed }) => !isClosed);
  if (finding.end && known.length > 0 && open.length === 0) return undefined;

  const twins = twinsOf(finding, earlier);
  const knowsOfIt = (listener: Listener): boolean =>
    open.some(({ audience }) => audience.includes(listener.key)) ||
    twins.some(({ tests }) => chooseTests(listener, tests, owners));
  const newcomers = listeners.flatMap((listener) => {
    const tests =
      follows(listener, finding.kind) && !knowsOfIt(listener) && chooseTests(listener, finding.tests, owners);
    return tests ? { listener, tests } : [];
  });
  if (newcomers.length === 0) return undefined;

  const before = open[0] ?? newRound(finding, known[0]);
  const alert = {
    ...before,
    marks: [...new Set([...before.marks, ...finding.marks])].slice(0, MOST_MARKS),
    audience: [...before.audience, ...newcomers.map(({ listener }) => listener.key)],
  };
  const tell = teller(situation, { ...alert, suite: finding.suite }, finding.kind);
  return {
    alert,
    messages: newcomers.flatMap(({ listener, tests }) => tell(listener, tests, finding.describe(tests))),
  };
}

function newRound({ kind, project, suite, good, bad, marks }: Finding, closed: Alert | undefined): Alert {
  const id = closed?.id ?? digestOf(kind, project, suite, good, bad, marks);
  const round = closed ? closed.round + 1 : 0;
  return { id, kind, project, suite, good, bad, marks: [], round, isClosed: false, audience: [] };
}

const testsOf = (alert: Alert, parts: readonly Finding[]): string[] =>
  parts.length > 0 ? sortedDistinct(parts.flatMap(({ tests }) => tests)) : alert.marks;

function closing(situation: Situation, alert: Alert, parts: readonly Finding[]): Announcement {
  const tell = teller(situation, alert, 'regression.closed');
  const messages = situation.listeners
    .filter(({ key }) => alert.audience.includes(key))
    .flatMap((listener) => {
      const tests = chooseTests(listener, testsOf(alert, parts), situation.owners) ?? [];
      return tell(listener, tests, describeClosing(alert, parts.at(-1)?.end, tests));
    });
  return { alert: { ...alert, isClosed: true }, messages };
}

type Tell = (listener: Listener, tests: readonly string[], description: Description) => Announcement['messages'];

function teller({ owners: byTest, publicUrl, now }: Situation, alert: Alert, event: AlertEvent): Tell {
  const { project, suite } = alert;
  return (listener, tests, { summary, details, fields, page }) => {
    if (!wantsEvent(listener, event)) return [];
    const owners = sortedDistinct(tests.flatMap((test) => byTest.get(test) ?? [])).slice(0, MOST_LISTED);
    const message = {
      id: digestOf(alert.id, alert.round, event),
      event,
      alert: alert.id,
      time: now,
      project,
      suite,
      summary,
      details: [...details, ...(owners.length > 0 ? [`Owners: ${owners.slice(0, OWNERS_IN_WORDS).join(' ')}`] : [])],
      url: publicUrl && publicUrl + href(page.path, { project, suite, ...page.query }),
      tests: tests.slice(0, MOST_LISTED),
      test_count: tests.length,
      owners,
      ...fields,
    };
    return [{ webhook: listener.key, message }];
  };
}
