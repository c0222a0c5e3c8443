import type { JsonObject } from '@libs/support/json/values';

/** Each begins an alert. */
export const ALERT_KINDS = [
  'regression.opened',
  'test.flaky',
  'benchmark.slower',
  'build.slower',
  'outage.began',
  'job.silent',
] as const;
export type AlertKind = (typeof ALERT_KINDS)[number];

export const ALERT_EVENTS = [...ALERT_KINDS, 'regression.closed'] as const;
export type AlertEvent = (typeof ALERT_EVENTS)[number];

/** What an alert is about, as far as is needed to know it again. */
export interface Subject {
  kind: AlertKind;
  project: string;
  suite: string;
  /** It began after the first of these uuids, and at or before the second. */
  good: number;
  bad: number;
  /** Its tests, causes or jobs. Without any, the range alone tells. */
  marks: string[];
}

/** Something that webhooks have been told of. */
export interface Alert extends Subject {
  id: string;
  /** How often it has opened again after closing. */
  round: number;
  isClosed: boolean;
  /** The keys of the webhooks that follow it. */
  audience: string[];
}

/** What a webhook is sent. docs/alerts.md lists the further fields of each event. */
export interface AlertMessage extends JsonObject {
  id: string;
  event: AlertEvent | 'test';
  time: number;
  /** These two say the same as the other fields, for people. */
  summary: string;
  details: string[];
  url?: string;
}

/** A step in an alert's life, and the messages that tell of it. A webhook is named by its key, never by its address. */
export interface Announcement {
  alert: Alert;
  messages: { webhook: string; message: AlertMessage }[];
}

/** The same one still, though its range has narrowed or more has joined it. */
export function isSameSubject(a: Subject, b: Subject): boolean {
  if (a.kind !== b.kind || a.project !== b.project || scopeOf(a) !== scopeOf(b)) return false;
  if (a.good >= b.bad || b.good >= a.bad) return false;
  const marks = new Set(a.marks);
  return marks.size === 0 || b.marks.length === 0 || b.marks.some((mark) => marks.has(mark));
}

/** An outage that takes several suites down is one. */
export const ANY_SUITE = '';
export const scopeOf = ({ kind, suite }: Subject): string => (kind === 'outage.began' ? ANY_SUITE : suite);
