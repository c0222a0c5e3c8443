import { type Alert, isSameSubject, type Subject } from '@libs/domain/alerts/alert';
import type { Finding } from './finding';

/** What was there of the same finding before. A regression that was over, and is open now, is news again. */
export function twinsOf(finding: Finding, earlier: readonly Finding[]): Finding[] {
  const mustBeOpen = finding.kind === 'regression.opened' && !finding.end;
  return earlier.filter((other) => isSameSubject(other, finding) && !(mustBeOpen && other.end));
}

/** The findings that have something which the earlier ones lack. `firstUuid` is the oldest commit with a new run. */
export function newsAmong(
  findings: readonly Finding[],
  earlier: readonly Finding[],
  alerts: readonly Alert[],
  firstUuid: number,
): Finding[] {
  return findings.flatMap((finding) => {
    // New runs can change what is made of a stretch that ended long ago.
    if (finding.isSilenced || (finding.end && (finding.end.uuid ?? finding.bad) < firstUuid)) return [];
    if (finding.kind === 'test.flaky') return newlyFlaky(finding, [...earlier, ...alerts]);
    const twins = twinsOf(finding, earlier);
    const known = new Set(twins.flatMap(({ tests }) => tests));
    return twins.length > 0 && finding.tests.every((test) => known.has(test)) ? [] : finding;
  });
}

/** Flaky tests share a finding, but each is news by itself. */
function newlyFlaky(finding: Finding, earlier: readonly Subject[]): Finding[] {
  const known = new Set(earlier.flatMap((other) => (isSameSubject(other, finding) ? other.marks : [])));
  const tests = finding.tests.filter((test) => !known.has(test));
  return tests.length > 0 ? [{ ...finding, tests, marks: tests }] : [];
}

/** The regressions that were announced and are over, each with what is found of it now. */
export function endedAmong(
  alerts: readonly Alert[],
  findings: readonly Finding[],
): { alert: Alert; parts: Finding[] }[] {
  return alerts.flatMap((alert) => {
    if (alert.kind !== 'regression.opened' || alert.isClosed) return [];
    const parts = findings.filter((finding) => isSameSubject(alert, finding));
    // If its range has moved off altogether, its tests still tell that it is not over.
    const anywhere = { ...alert, good: 0, bad: Infinity };
    const telling = parts.length > 0 ? parts : findings.filter((finding) => isSameSubject(anywhere, finding));
    return telling.every(({ end }) => end) ? { alert, parts } : [];
  });
}
