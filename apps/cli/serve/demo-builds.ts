import { measurementsOf } from '@libs/analysis/build-times/build-measurements';
import { type BuildProfile, PROFILE_FORMAT, type Step } from '@libs/domain/build-times/build-profile';
import type { Measurement } from '@libs/domain/measurements/measurement';
import { clangProfileOf } from '@libs/reports/builds/clang-profile';
import { ninjaProfileOf } from '@libs/reports/builds/ninja-profile';
import type { NestedSpan, Trace } from '@libs/reports/builds/read-trace';
import { TraceTotals } from '@libs/reports/builds/trace-totals';
import { sumOf } from '@libs/support/collections';
import { chance } from './demo-chance';
import { COSTLY_INCLUDE, LIBRARY_HEADERS, MODULES, OWN_HEADERS, SOURCES } from './demo-project';

const CHECKOUT = '/src/shop/';
const LIBRARY = '/usr/include/c++/14/';
const CORES = 4;
const GRANULARITY_US = 500;

interface Source {
  path: string;
  type: string;
  includes: string[];
  /** How much code of its own it has, about 1. */
  size: number;
}

const FILES: Source[] = Object.entries(MODULES).flatMap(([module, type]) =>
  Object.entries(SOURCES).map(([part, includes]) => ({
    path: `${module}/${part}.cc`,
    type: `shop::${type}`,
    includes: [`${module}.h`, ...includes],
    size: 0.4 + 1.4 * chance('size', module, part),
  })),
);

/** What `resultsdb build` would upload for a clean build of a commit. */
export function buildAt(at: number): { build_profile: BuildProfile; measurements: Measurement[] } {
  const noise = (size: number, what: string): number => 1 + size * (chance('build', at, what) - 0.5);
  const machine = noise(0.03, 'machine');
  const traces = FILES.map((file) => traceOf(file, at, machine * noise(0.05, file.path)));
  const totals = new TraceTotals();
  traces.forEach((trace, number) => totals.add(number, trace));
  const paths = FILES.map(({ path }) => path);
  const profile: BuildProfile = {
    format: PROFILE_FORMAT,
    kind: 'clean',
    clang: clangProfileOf(totals.data(), paths, (name) => name),
    ninja: ninjaProfileOf([stepsOf(traces, machine)]),
  };
  return { build_profile: profile, measurements: measurementsOf(profile, [CHECKOUT]) };
}

function traceOf({ type, includes, size }: Source, at: number, slowness: number): Trace {
  const usOf = (ms: number): number => Math.round(1000 * ms * slowness);
  const span = (name: string, ms: number, selfMs: number = ms, parent: number = -1): NestedSpan => ({
    name,
    start: 0,
    us: usOf(ms * size),
    selfUs: usOf(selfMs * size),
    parent,
  });
  const inclusions = inclusionsOf(includes, at, usOf);
  const instantiations = [
    span(`std::vector<${type}>::push_back`, 46, 8),
    span(`std::vector<${type}>::_M_realloc_append<const ${type} &>`, 38, 38, 0),
    span(`std::map<std::basic_string<char>, ${type}>::operator[]`, 61),
    span('std::basic_string<char>::basic_string', 17),
  ];
  const functions = [span(`${type}::validate() const`, 85), span(`${type}::toJson() const`, 52)];
  const outermostUs = sumOf([...inclusions, ...instantiations], ({ parent, us }) => (parent < 0 ? us : 0));
  const [frontendUs, backendUs] = [outermostUs + usOf(90 * size), usOf(380 * size)];
  return {
    compileUs: frontendUs + backendUs,
    frontendUs,
    backendUs,
    shortestUs: GRANULARITY_US,
    work: Math.round(5000 * size) + 100 * inclusions.length,
    inclusions,
    instantiations,
    functions,
  };
}

/** Every header has a guard, so only its first inclusion costs anything. */
function inclusionsOf(names: readonly string[], at: number, usOf: (ms: number) => number): NestedSpan[] {
  const spans: NestedSpan[] = [];
  const seen = new Set<string>();
  const include = (name: string, parent: number): number => {
    if (seen.has(name)) return 0;
    seen.add(name);
    const [ms, ...includes] = OWN_HEADERS[name] ?? LIBRARY_HEADERS[name]!;
    if (name === COSTLY_INCLUDE.header && at >= COSTLY_INCLUDE.from) includes.push(COSTLY_INCLUDE.added);
    const path = name in OWN_HEADERS ? `${CHECKOUT}include/${name}` : LIBRARY + name;
    const span = { name: path, start: 0, us: 0, selfUs: usOf(ms), parent };
    const place = spans.push(span) - 1;
    span.us = span.selfUs + sumOf(includes, (inner) => include(inner, place));
    return span.us;
  };
  for (const name of names) include(name, -1);
  return spans;
}

/** A generator that everything waits for, the compiles on whichever core is free, and the link. */
function stepsOf(traces: readonly Trace[], slowness: number): Step[] {
  const generate = { name: 'generated/schema.sql', start_ms: 0, ms: Math.round(650 * slowness) };
  const freeFrom = Array<number>(CORES).fill(generate.ms);
  const compiles = traces.map(({ compileUs }, number): Step => {
    const [start, ms] = [Math.min(...freeFrom), Math.round(compileUs / 1000)];
    freeFrom[freeFrom.indexOf(start)] = start + ms;
    return { name: `${FILES[number]!.path}.o`, start_ms: start, ms };
  });
  return [generate, ...compiles, { name: 'bin/shop', start_ms: Math.max(...freeFrom), ms: Math.round(900 * slowness) }];
}
