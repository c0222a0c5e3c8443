import fc from 'fast-check';
import { randomStream } from '../../../test/support/random';
import { changePointsOf } from './change-points';
import { compareSamples, geometricMeanChange } from './compare-samples';
import { judgeMeasurement } from './gate';
import { SeriesChanges, undoingOf } from './series-changes';
import { medianInterval, nthLowest, studentTest, upperTail } from './statistics';

let random: () => number;
beforeEach(() => (random = randomStream(19)));
const normal = () => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
const noisy = (count: number, level: number, noise = 0.01) =>
  Array.from({ length: count }, () => level * (1 + noise * normal()));
const placesOf = (values: number[]) => changePointsOf(values).map(({ earliest, latest }) => (earliest + latest) / 2);

describe('change points', () => {
  it.each<[string, () => number[], number[]]>([
    ['nothing in noise', () => noisy(200, 100), []],
    ['a step', () => [...noisy(50, 100), ...noisy(50, 110)], [50]],
    ['a step under 1% in a quiet series', () => [...noisy(50, 100, 0.001), ...noisy(50, 100.8, 0.001)], [50]],
    ['no spike', () => [...noisy(50, 100), 300, 290, 310, ...noisy(50, 100)], []],
    ['no spike at the end', () => [...noisy(50, 100), 300, 300], []],
    ['a clear step in six points', () => [10, 10.2, 9.9, 20, 20.3, 19.8], [3]],
    ['a large step on a busy machine', () => [15.5, 23, 27, 16, 18, 26, 104, 70, 83, 74, 69, 59], [6]],
    ['a large step between two speeds of a machine', () => [70, 41, 75, 44, 72, 160, 290, 170, 280, 150], [5]],
    ['nothing in those two speeds alone', () => [70, 41, 75, 44, 72, 40, 45, 71, 73, 76], []],
    ['a short level that the partition cuts up', () => [100, 100.1, 100, 100.1, 100, 100.1, 500, 500, 505, 505], [6]],
    ['a huge step in four points', () => [10, 11, 41, 39], [2]],
    ['the same after more commits', () => [10, 10.1, ...noisy(20, 40)], [2]],
    ['no doubling in four points', () => [10, 11, 21, 20], []],
    ['nothing in one last point', () => [10, 11, 10, 11, 90], []],
    ['a step from zero', () => [0, 0, 0, 0, 2, 2, 2], [4]],
    ['a step across zero', () => [...noisy(20, -5), ...noisy(20, 5)], [20]],
  ])('find %s', (_, values, expected) => expect(placesOf(values())).toEqual(expected));

  it('tell whether a later one has undone an earlier', () => {
    const changes = changePointsOf([100, 120, 115, 101].flatMap((level) => noisy(20, level, 0.002)));
    expect(changes.map((_, at) => undoingOf(changes, at)?.latest)).toEqual([60, undefined, undefined]);
  });

  it('are each found once in a long series, however its points came in', () => {
    const steps = fc.uniqueArray(
      fc.oneof(
        fc.integer({ min: 1, max: 17 }).map((n) => n * 50),
        fc.constantFrom(198, 403),
      ),
      {
        selector: (step) => Math.round(step / 50),
      },
    );
    const property = fc.property(steps, fc.array(fc.nat(899), { maxLength: 4 }), (at, restarts) => {
      const values = noisy(900, 100).map((value, point) => value * 1.3 ** at.filter((step) => step <= point).length);
      const [whole, piecemeal] = [new SeriesChanges(), new SeriesChanges()];
      values.forEach((value, commit) => whole.add(commit, value));
      for (const from of [0, ...restarts.sort((a, b) => a - b)]) {
        piecemeal.dropFrom(from);
        const end = restarts.find((next) => next > from) ?? 900;
        for (let commit = from; commit < 900; commit++) piecemeal.add(commit, commit < end ? values[commit]! : 1);
        piecemeal.changes();
      }
      expect(whole.changes().map(({ latest }) => latest)).toEqual(at.sort((a, b) => a - b));
      expect(piecemeal.changes()).toEqual(whole.changes());
    });
    fc.assert(property, { seed: 19, numRuns: 30 });
  });
});

it('selects what sorting would put at a place', () => {
  const property = fc.property(fc.array(fc.nat(20), { minLength: 1, maxLength: 60 }), fc.nat(), (values, any) => {
    const place = any % values.length;
    expect(nthLowest(Float64Array.from(values), place)).toBe(values.sort((a, b) => a - b)[place]);
  });
  fc.assert(property, { seed: 19 });
});

describe('the gate', () => {
  const verdictOf = (values: number[], history: number[], more = {}, better: 'lower' | 'higher' = 'lower') =>
    judgeMeasurement({ values, better }, history, { seriesCount: 1, leastChange: 0, ...more }).verdict;

  it.each<[number[], string]>([
    [[101, 100.5], 'same'],
    [[110, 109], 'slower'],
    [[110], 'unsure'],
    [[200], 'slower'],
    [[100, 300], 'same'],
    [[100, 300, 300], 'unsure'],
    [[95, 99, 100, 112, 115, 120, 140], 'unsure'],
    [[100, 100, 100, 300, 300, 300], 'same'],
    [[90, 91], 'faster'],
  ])('takes %j against 100 with 1%% of noise as %s', (values, verdict) =>
    expect(verdictOf(values, noisy(50, 100))).toBe(verdict),
  );

  it.each<[string, () => number[], number, string]>([
    ['has just become as slow', () => [...noisy(50, 100), 150], 150, 'base-moved'],
    ['has just become faster', () => [...noisy(50, 100), 50, 50], 100, 'base-moved'],
    ['is short and has a spike', () => [...noisy(5, 100), 300, ...noisy(6, 100)], 200, 'base-spiked'],
  ])('cannot tell where the base %s', (_, history, value, doubt) =>
    expect(
      judgeMeasurement({ values: [value, value], better: 'lower' }, history(), { seriesCount: 1, leastChange: 0 }),
    ).toMatchObject({ verdict: 'unsure', doubt }),
  );

  it('goes by the direction, the least change, the number of series and the latest level', () => {
    const history = noisy(50, 100);
    expect(verdictOf([90, 91], history, {}, 'higher')).toBe('slower');
    expect(verdictOf([110, 109], history, { leastChange: 0.2 })).toBe('same');
    expect([1, 1e6].map((seriesCount) => verdictOf([105, 105], history, { seriesCount }))).toEqual(['slower', 'same']);
    expect(verdictOf([130, 130], [...history, ...noisy(6, 130)])).toBe('same');
    expect(verdictOf([130, 130], [100, 100])).toBe('no-history');
  });
});

describe('A against B', () => {
  const compare = (base: number[], head: number[]) => compareSamples([{ better: 'lower', base, head }])[0]!;

  it('finds 1% in 20 iterations with 0.5% of noise, and seldom what is not there', () => {
    const verdicts = (level: number) =>
      Array.from({ length: 200 }, () => compare(noisy(20, 100, 0.005), noisy(20, level, 0.005)).verdict);
    expect(new Set(verdicts(101))).toEqual(new Set(['slower']));
    expect(verdicts(100).filter((verdict) => verdict !== 'same').length).toBeLessThan(18);
  });

  it('asks for more runs where there are too few, unless the metric has no noise', () => {
    expect(compare([100], [200]).verdict).toBe('needs more runs');
    expect(compare([100, 101, 102], [200, 201, 202])).toMatchObject({ verdict: 'needs more runs', p: 0.1 });
    expect(compare(noisy(10, 100, 0.2), noisy(10, 100, 0.2)).verdict).toBe('needs more runs');
    expect([compare([3, 3, 3], [4, 4, 4]).verdict, compare([3, 3, 3], [3, 3, 3]).verdict]).toEqual(['slower', 'same']);
  });

  it('agrees with the tables', () => {
    expect(medianInterval([1, 2, 3, 4, 5])).toBeUndefined();
    expect(medianInterval(Array.from({ length: 20 }, (_, at) => at + 1))).toEqual([6, 15]);
    // t is 3.674 with 4 degrees of freedom.
    expect(upperTail(studentTest([1, 2, 3], [4, 5, 6]))).toBeCloseTo(0.0107, 2);
    expect(upperTail(1.96)).toBeCloseTo(0.025, 3);
    const pairs = [
      { better: 'lower' as const, base: [1], head: [2] },
      { better: 'higher' as const, base: [8], head: [1] },
    ];
    expect(geometricMeanChange(pairs)).toBeCloseTo(3);
  });
});
