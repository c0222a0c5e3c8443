import { isObject, type JsonObject } from '@libs/support/json/values';

const PASSWORD_KEY = /^(builder|worker|slave)Password$/;

/** A worker's comes first, if the worker is named. It never throws, so a key can be checked before the report is read. */
export function passwordOf(report: unknown): string | undefined {
  if (!isObject(report)) return undefined;
  const ofWorker =
    (report.workerName ?? report.slaveName) ? (report.workerPassword ?? report.slavePassword) : undefined;
  return [ofWorker, report.builderPassword].find((value): value is string => typeof value === 'string' && value !== '');
}

export const withoutPasswords = (report: JsonObject): JsonObject =>
  Object.fromEntries(Object.entries(report).filter(([key]) => !PASSWORD_KEY.test(key)));
