import { type Upload, workloadOf } from './workload';

const AREAS =
  'fast http/tests imported/w3c/web-platform-tests svg media editing webgl storage css3 compositing js inspector'.split(
    ' ',
  );
const WORDS =
  `align animation async attribute baseline block border cache canvas cell clip column content cookie crash cross
  custom dom dynamic element event fetch filter flex focus font form frame grid header iframe image inline input insert
  layer layout line load margin mask navigation nested node origin overflow paint parse position range redirect remove
  repaint request resize scroll select shadow size stream style table text transform update video worker`.split(/\s+/);
const FAILURES = ['TEXT', 'TEXT', 'TEXT', 'IMAGE', 'TIMEOUT', 'CRASH'];

const CONFIGURATIONS = ['mac', 'ios', 'GTK', 'WPE', 'win', 'visionos'].flatMap((platform) =>
  ['debug', 'release'].flatMap((style) =>
    ['wk1', 'wk2'].map((flavor) => ({
      platform,
      style,
      flavor,
      version: '14.2.0',
      architecture: 'arm64',
      is_simulator: false,
    })),
  ),
);

export function seeded(seed: number) {
  return () => {
    seed = (seed + 0x9e3779b9) | 0;
    const mixed = Math.imul(seed ^ (seed >>> 16), 0x85ebca6b);
    const again = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
    return ((again ^ (again >>> 16)) >>> 0) / 2 ** 32;
  };
}

interface Test {
  name: string;
  usualMs: number;
  failure: string;
  /** Draws that decide where it is skipped, where it fails, and when it was added. */
  luck: number;
}

/** Directories of related names, as in WebKit's tree. */
function makeTests(count: number) {
  const random = seeded(1);
  const pick = <T>(list: T[]) => list[Math.floor(random() * list.length)]!;
  const words = (most: number) => Array.from({ length: 1 + Math.floor(random() * most) }, () => pick(WORDS)).join('-');
  const directories: { path: string[]; tests: Test[] }[] = [];
  for (let made = 0; made < count;) {
    const tests: Test[] = [];
    for (const size = Math.min(count - made, 1 + Math.floor(random() ** 3 * 120)); tests.length < size; made++) {
      const stem = tests.length > 0 && random() < 0.5 ? tests.at(-1)!.name.replace(/-\d+\.html$/, '') : words(5);
      const name = `${stem}-${String(tests.length).padStart(3, '0')}.html`;
      tests.push({ name, usualMs: 15 * Math.exp(random() * random() * 6), failure: pick(FAILURES), luck: random() });
    }
    directories.push({ path: [...pick(AREAS).split('/'), pick(WORDS), `${words(2)}-${directories.length}`], tests });
  }
  return directories;
}

/** About 3% of tests are skipped on each platform, 2% fail as expected and 0.5% flake. New ones keep coming. */
function makeUpload(
  directories: ReturnType<typeof makeTests>,
  index: number,
  start: number,
  hasSkips: boolean,
): Upload {
  const random = seeded(index + 2);
  const round = Math.floor(index / CONFIGURATIONS.length);
  const configuration = CONFIGURATIONS[index % CONFIGURATIONS.length]!;
  const platform = Math.floor((index % CONFIGURATIONS.length) / 4);
  const results: any = {};
  let count = 0;
  for (const { path, tests } of directories) {
    for (const { name, usualMs, failure, luck } of tests) {
      const here = (luck * 997 * (platform + 1)) % 1;
      if (hasSkips && (here < 0.03 || luck > 0.999 + round * 0.0002)) continue;
      const time = Math.round(usualMs * (0.7 + 0.6 * random()));
      const flakes = luck < 0.005 && random() < 0.2;
      const leaf =
        here > 0.98 ? { actual: failure, expected: failure, time } : flakes ? { actual: failure, time } : { time };
      path.reduce((node, key) => (node[key] ??= {}), results)[name] = leaf;
      count++;
    }
  }
  const timestamp = start + round * 3600;
  const commits = [{ repository_id: 'webkit', branch: 'main', revision: 300_000 + round, timestamp, order: 0 }];
  const details = { 'build-number': `${round}`, link: `https://ci.example/builds/${index}` };
  const testResults = Buffer.from(JSON.stringify({ details, run_stats: { tests_skipped: 0 }, results }));
  return {
    run: { suite: 'layout-tests', timestamp: timestamp + 600, configuration, commits },
    testResults,
    results: count,
  };
}

const weekAgo = () => Math.floor(Date.now() / 1000) - 7 * 86_400;

export function generateWorkload(runs: number, tests: number) {
  const directories = makeTests(tests);
  const start = weekAgo();
  const uploads = Array.from({ length: runs }, (_, index) => makeUpload(directories, index, start, true));
  return workloadOf(`generated, ${CONFIGURATIONS.length} configurations`, uploads);
}

export function generateHugeUpload(tests: number): Upload {
  const upload = makeUpload(makeTests(tests), 0, weekAgo(), false);
  return { ...upload, run: { ...upload.run, suite: 'huge' } };
}
