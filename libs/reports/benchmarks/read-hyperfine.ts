import { groupedBy } from '@libs/support/collections';
import type { JsonObject } from '@libs/support/json/values';
import { asText } from '../json/json-reader';
import { asObject, objectsIn } from '../json/loose-values';
import { distinguishingEnds, portablePath } from '../test-names';
import { type Benchmarks, nameIn } from './benchmarks';
import { asNumber, iterationsOr } from './numbers';

/** An absolute path, other than one of the system's own, which are the same on every machine. */
const LOCAL_PATH = /(?<=^|[\s='"<>])(\/(?!(dev|proc|sys|etc|usr|s?bin)\/)|[a-z]:[\\/])[\w.@+~-]+[\\/][\w.@+~\\/-]+/gi;

export const isHyperfine = (report: unknown): boolean =>
  objectsIn(asObject(report).results).some((result) => 'command' in result && ('times' in result || 'mean' in result));

export function readHyperfine(report: unknown, found: Benchmarks): void {
  const results = objectsIn(asObject(report).results);
  const names = namesOf(results);
  for (const result of results) {
    const name = names.get(result)!;
    const codes: unknown[] = Array.isArray(result.exit_codes)
      ? result.exit_codes.map((code: unknown) => asNumber(code) ?? code)
      : [];
    const bad = codes.find((code) => code !== 0);
    if (bad !== undefined)
      found.record(name, 'FAIL', bad === null ? 'A signal ended it' : `It exited with ${JSON.stringify(bad)}`);
    // A run that fails is often quick, and would pass for a gain.
    const times = iterationsOr(result.times, result.mean).filter((_, at) => at >= codes.length || codes[at] === 0);
    if (times.length > 0) found.measure(name, { metric: 'time', unit: 's', better: 'lower' }, times);
  }
}

/** Commands that would share a name keep as much of their paths, and then their parameters, as tells them apart. */
function namesOf(results: readonly JsonObject[]): Map<JsonObject, string> {
  const commandOf = (result: JsonObject): string => nameIn(result.command, 'command');
  const shortened = (command: string): string => command.replace(LOCAL_PATH, (path) => portablePath(trimmed(path)));
  const names = new Map<JsonObject, string>();
  for (const twins of groupedBy(results, (result) => shortened(commandOf(result)))) {
    const paths = twins.map((twin) => (commandOf(twin).match(LOCAL_PATH) ?? []).map(trimmed));
    const ends = (paths[0] ?? []).map((_, at) => distinguishingEnds(paths.map((own) => own[at] ?? '')));
    const hasRepeats = new Set(twins.map(commandOf)).size < twins.length;
    twins.forEach((twin, index) => {
      let at = 0;
      const name = commandOf(twin).replace(LOCAL_PATH, (path) => ends[at++]?.[index] || portablePath(trimmed(path)));
      names.set(twin, hasRepeats ? withParameters(name, twin) : name);
    });
  }
  return names;
}

const trimmed = (path: string): string => path.replace(/[\\/]$/, '');

function withParameters(name: string, { parameters }: JsonObject): string {
  const pairs = Object.entries(asObject(parameters)).map(([key, value]) => `${key}=${asText(value) ?? ''}`);
  return pairs.length > 0 ? `${name} (${pairs.join(', ')})` : name;
}
