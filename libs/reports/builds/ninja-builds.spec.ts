import fc from 'fast-check';
import { randomStream } from '../../../test/support/random';
import { splitBuilds } from './ninja-builds';
import { readNinjaLog } from './ninja-log';
import { ninjaProfileOf } from './ninja-profile';

const ZERO = 1_800_000_000_000;
type Line = [start: number, end: number, mtime: number | undefined, output: string];

const logOf = (version: number, lines: Line[]) =>
  `# ninja log v${version}\n${lines.map(([start, end, mtime, output]) => `${start}\t${end}\t${mtime === undefined ? 0 : `${ZERO + mtime}000000`}\t${output}\t${Buffer.from(output).toString('hex')}\n`).join('')}`;
const namesIn = (log: string) =>
  splitBuilds(readNinjaLog(log)).map(({ steps }) => steps.map(({ name }) => name).sort());

/** Builds of some of 20 files on a few lanes, each begun a little after the last has ended. */
function simulated(seed: number, version: number): Line[][] {
  const random = randomStream(seed);
  const below = (limit: number) => Math.floor(random() * limit);
  let began = 0;
  return Array.from({ length: 1 + below(5) }, (_, build) => {
    const files = Array.from({ length: 20 }, (_, n) => `${n}.o`).filter(() => build === 0 || random() < 0.2);
    const free = Array<number>(1 + below(4)).fill(below(40));
    const run = (output: string, lane: number, start: number): Line => {
      const end = (free[lane] = start + 150 + below(4000));
      return [start, end, began + (version === 5 ? end - below(40) : start - below(8)), output];
    };
    const lines = files.map((output) => run(output, free.indexOf(Math.min(...free)), Math.min(...free)));
    lines.push(run('app', 0, Math.max(...free)));
    began += free[0]! + 200 + below(3000);
    return lines.sort((a, b) => a[1] - b[1]);
  });
}

it('tells appended builds apart, and finds the last in a rewritten log', () => {
  const property = fc.property(fc.nat(), fc.constantFrom(5, 6, 7), (seed, version) => {
    const builds = simulated(seed, version);
    const expected = builds.map((lines) => lines.map(([, , , output]) => output).sort());
    expect(namesIn(logOf(version, builds.flat()))).toEqual(expected);
    const random = randomStream(seed);
    const rewritten = [...new Map(builds.flat().map((line) => [line[3], line])).values()];
    const shuffled = rewritten.map((line) => [random(), line] as const).sort((a, b) => a[0] - b[0]);
    expect(
      namesIn(
        logOf(
          version,
          shuffled.map(([, line]) => line),
        ),
      ).at(-1),
    ).toEqual(expected.at(-1));
  });
  fc.assert(property, { seed: 20, numRuns: 500 });
});

const OLD = -86_400_000;
it.each<[string, number, Line[], string[][]]>([
  [
    'copies that keep an old time',
    5,
    [
      [0, 10, OLD, 'first'],
      [10, 900, 900, 'a.o'],
      [900, 910, 2 * OLD, 'last'],
    ],
    [['a.o', 'first', 'last']],
  ],
  [
    'a script that writes early',
    5,
    [
      [0, 900, 900, 'a.o'],
      [900, 1000, 1000, 'b.o'],
      [0, 5000, 400, 'gen'],
    ],
    [['a.o', 'b.o', 'gen']],
  ],
  [
    'a restat step at the end',
    7,
    [
      [0, 300, 0, 'a.o'],
      [300, 4000, 3990, 'gen'],
    ],
    [['a.o', 'gen']],
  ],
  [
    'an output that was left as it was',
    5,
    [
      [0, 10, 10, 'gen'],
      [10, 900, 900, 'a.o'],
      [0, 11, 10, 'gen'],
      [11, 700, 60_700, 'b.o'],
    ],
    [
      ['a.o', 'gen'],
      ['b.o', 'gen'],
    ],
  ],
  [
    'a step with no file',
    7,
    [
      [0, 900, 0, 'a.o'],
      [900, 950, undefined, 'check'],
      [0, 50, undefined, 'install'],
    ],
    [['a.o', 'check'], ['install']],
  ],
  [
    'neither a cleaning nor a run of CMake',
    5,
    [
      [1, 49, 9000, 'build.ninja'],
      [0, 18, undefined, 'clean'],
      [0, 900, 900, 'a.o'],
    ],
    [['a.o']],
  ],
  [
    'no times at all',
    5,
    [
      [0, 900, undefined, 'a.o'],
      [0, 50, undefined, 'b.o'],
      [0, 70, undefined, 'b.o'],
    ],
    [['a.o'], ['b.o'], ['b.o']],
  ],
])('places %s', (_, version, lines, expected) => {
  expect(namesIn(logOf(version, lines))).toEqual(expected);
});

it.each<[string, (at: number) => Line, number]>([
  ['builds', (at) => [0, 900 - (at % 2), 60_000 * at, `${at}.o`], 20_000],
  ['copies', (at) => [10 * at, 10 * at + 10, at % 2 === 0 ? 10 * at : OLD + 1000 * at, `${at}.h`], 1],
])('splits a log with tens of thousands of %s', (_, lineAt, expected) => {
  const lines = Array.from({ length: 20_000 }, (_, at) => lineAt(at));
  expect(splitBuilds(readNinjaLog(logOf(7, lines))).length).toBe(expected);
});

it('passes over a cut last line, and refuses other damage and other versions', () => {
  const log = logOf(7, [[0, 5, 0, 'a b.o']]);
  expect(readNinjaLog(`${log}5\t9\t18`.replaceAll('\n', '\r\n'))).toMatchObject({
    isCut: true,
    lines: [{ output: 'a b.o' }],
  });
  expect(() => readNinjaLog(log.replace('\n', '\n5\t9\n'))).toThrow('Line 2');
  expect(() => readNinjaLog(log.replace('v7', 'v8'))).toThrow('version 8');
});

it('puts steps on lanes, and counts the time for which most of those stood empty', () => {
  const step = (name: string, start_ms: number, ms: number) => ({ name, start_ms, ms });
  expect(
    ninjaProfileOf([[step('a', 5, 100), step('b', 5, 400), step('c', 105, 100), step('link', 405, 50)]]),
  ).toMatchObject({
    wall_ms: 450,
    cpu_ms: 650,
    lanes: 2,
    timeline: [
      { lane: 0, idle_ms: 0 },
      { lane: 1, idle_ms: 200 },
      { lane: 0, idle_ms: 0 },
      { lane: 0, idle_ms: 50 },
    ],
  });
});
