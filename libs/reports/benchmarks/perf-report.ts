import type { Measurement } from '@libs/domain/measurements/measurement';
import { invalid, isObject, readName, readObject } from '@libs/support/json/values';
import { BenchmarkCollector } from './benchmark-collector';
import { PerfError, withStatus } from './perf-error';
import { passwordOf } from './perf-passwords';
import { measurementsOfTests } from './webkit-tests';

export interface PerfRevision {
  repository: string;
  revision: string;
  /** In whole seconds. An OS build has none. */
  timestamp?: number;
}

/** One item of the list that perf.webkit.org's `POST /api/report` takes. */
export interface PerfReport {
  builder: string;
  worker?: string;
  buildTag: string;
  /** In whole seconds. */
  buildTime: number;
  platform: string;
  revisions: PerfRevision[];
  password?: string;
  measurements: Measurement[];
}
const TIME = /^(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d:\d\d)(?:\.\d+)? ?(?:Z|UTC|([+-]\d\d):?(\d\d)?)?$/;

/** Throws only a `PerfError`. */
export function readPerfReport(given: unknown): PerfReport {
  if (!isObject(given)) throw new PerfError('MissingBuilderName', 'A report must be an object');
  const worker = given.workerName ?? given.slaveName;
  return {
    builder: withStatus('MissingBuilderName', () => readLabel(given.builderName, 'builderName')),
    buildTime: withStatus('MissingBuildTime', () => readTime(given.buildTime, 'buildTime')),
    buildTag: withStatus('MissingBuildNumber', () => readLabel(given.buildTag ?? given.buildNumber, 'buildTag')),
    worker: worker ? withStatus('BuilderNotFound', () => readLabel(worker, 'workerName')) : undefined,
    platform: withStatus('FailedToInsertPlatform', () => readLabel(given.platform, 'platform')),
    revisions: withStatus('FailedToRecordCommit', () => readRevisions(given.revisions)),
    password: passwordOf(given),
    measurements: withStatus('InvalidTests', () => joined(measurementsOfTests(readObject(given.tests, 'tests')))),
  };
}

/** A test `a/b` and the subtest `b` of `a` are one series, as they are when the stored report is read. */
function joined(measurements: readonly Measurement[]): Measurement[] {
  const collector = new BenchmarkCollector(() => undefined);
  for (const measurement of measurements) collector.measure(measurement);
  return collector.measurements;
}

const readLabel = (value: unknown, field: string): string =>
  readName(typeof value === 'number' ? String(value) : value, field);

function readRevisions(revisions: unknown): PerfRevision[] {
  return Object.entries(readObject(revisions ?? {}, 'revisions')).map(([repository, given]) => {
    const field = `revisions.${readName(repository, 'a repository')}`;
    const { revision, timestamp } = readObject(given, field);
    return {
      repository,
      revision: readLabel(revision, `${field}.revision`),
      timestamp: timestamp ? readTime(timestamp, `${field}.timestamp`) : undefined,
    };
  });
}

/** A time with no zone is UTC, whatever the server's own zone is. */
function readTime(value: unknown, field: string): number {
  const [, day, time, hours = '+00', minutes = '00'] = TIME.exec(typeof value === 'string' ? value.trim() : '') ?? [];
  const milliseconds = day ? Date.parse(`${day}T${time}${hours}:${minutes}`) : NaN;
  if (!(milliseconds >= 0)) throw invalid(field, 'a time such as 2013-02-08T15:19:37', value);
  return milliseconds / 1000;
}
