import type { Regression } from '@libs/api/analysis';
import type { Alert } from '@libs/domain/alerts/alert';
import { slackMessageOf } from '@libs/domain/alerts/slack-message';
import { announcementsOf } from './announcements';
import { findingsOf } from './findings';
import { newsAmong } from './news';

const place = { project: 'shop', suite: 'unit' };
const listeners = [{ key: 'k', name: 'all' }];

const regression = (more: Partial<Regression> = {}): Regression => ({
  ...{ project: 'shop', tests: ['a'], configurations: [], kind: 'failing', status: 'open', good_uuid: 10 },
  ...{ bad_uuid: 20, commits: [], fixed_tests: [], removed_tests: [], silenced: false },
  ...more,
});
const FIXED = regression({ status: 'fixed', fixed_uuid: 30 });

/** The messages of each look. With `isRepeated`, each is made twice, as after a crash. */
function messagesOf(looks: Regression[][], isRepeated = false) {
  const alerts = new Map<string, Alert>();
  const all = [[], ...looks].map((regressions) =>
    findingsOf(place, { regressions, outages: [], flaky: [], changes: [], builds: [] }),
  );
  const look = (at: number) => {
    const [earlier, findings, known] = [all[at]!, all[at + 1]!, [...alerts.values()]];
    const news = newsAmong(findings, earlier, known, 25);
    const told = announcementsOf({ findings, earlier, news, alerts: known, listeners, owners: new Map(), now: 0 });
    for (const { alert } of told) alerts.set(alert.id, alert);
    return told.flatMap(({ messages }) => messages.map(({ message }) => message));
  };
  return looks.map((_, at) => [...look(at), ...(isRepeated ? look(at) : [])]);
}

it.each<[string, Regression[][], string[]]>([
  ['comes and goes between two looks', [[FIXED]], ['opened fixed, closed fixed']],
  ['ended long before the new runs', [[regression({ status: 'fixed', fixed_uuid: 21 })]], ['']],
  ['is expected', [[regression({ silenced: true })]], ['']],
  ['is no longer found', [[regression()], []], ['opened open', 'closed withdrawn']],
  ['only seemed fixed', [[regression()], [FIXED], [regression()]], ['opened open', 'closed fixed', 'opened open']],
  [
    'splits, and is fixed by halves',
    [
      [regression({ tests: ['a', 'b'] })],
      [FIXED, regression({ tests: ['b'], good_uuid: 15 })],
      [FIXED, { ...FIXED, tests: ['b'], good_uuid: 15 }],
    ],
    ['opened open', '', 'closed fixed'],
  ],
  [
    'is followed by another of the same test',
    [[regression()], [regression({ good_uuid: 30, bad_uuid: 40 }), FIXED]],
    ['opened open', 'closed fixed, opened open'],
  ],
])('tells once of a regression that %s', (_, looks, expected) => {
  const messages = messagesOf(looks);
  const words = messages.map((told) => told.map(({ event, status }) => `${event.split('.')[1]} ${String(status)}`));
  expect(words.map((told) => told.join(', '))).toEqual(expected);
  expect(new Set(messages.flat().map(({ id }) => id)).size).toBe(messages.flat().length);
  expect(messagesOf(looks, true)).toEqual(messages);
});

it("keeps a huge regression's message small, and within Slack's limits", () => {
  const tests = Array.from({ length: 5000 }, (_, n) => `${n}${'&'.repeat(1000)}`);
  const message = messagesOf([[regression({ tests })]])[0]![0]!;
  expect([message.test_count, (message.tests as string[]).length]).toEqual([5000, 100]);
  const slack: any = slackMessageOf({ ...message, summary: '@here https://a.test' });
  expect(Math.max(...slack.blocks.map((block: any) => block.text.text.length))).toBeLessThanOrEqual(3000);
  expect(slack.text).not.toMatch(/@here|:\/\/|a\.test/);
});
