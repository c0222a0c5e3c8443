import { randomStream } from '../../../test/support/random';
import { KINDS, PASSED } from '../states';
import { onsetsOf } from './failure-onsets';
import { groupOnsets } from './grouping';

const FAILED = KINDS.failure;
const COMMITS = 400;

/** Bots that each test some of the commits, at times twice, and have an outage. */
function regressionsOf(random: () => number, bots: number, rateAt: (commit: number) => number) {
  const onsets = Array.from({ length: bots }, (_, configuration) => {
    const [share, outage] = [0.4 + 0.6 * random(), random() * COMMITS];
    const uuids = Array.from({ length: COMMITS }, (_, commit) => commit)
      .filter((commit) => random() < share && Math.abs(commit - outage) > 10)
      .flatMap((commit) => (random() < 0.05 ? [commit, commit] : [commit]));
    const states = Uint8Array.from(uuids, (commit) => (random() < rateAt(commit) ? FAILED : PASSED));
    return onsetsOf({ states, uuids }, (1 << FAILED) | (1 << PASSED)).map((onset) => ({
      ...onset,
      test: 't',
      configuration,
      lastUuid: uuids.at(-1)!,
    }));
  });
  return groupOnsets(onsets.flat());
}

describe('generated histories', () => {
  it.each([
    ['a steady test that breaks', 0, 1],
    ['a test that flakes now and then, and breaks', 0.03, 1],
    ['a very flaky test that breaks', 0.2, 1],
    ['a steady test that starts to fail half the time', 0, 0.5],
    ['a flaky test that gets far flakier', 0.03, 0.6],
  ])('have the planted commit in the range 99 times in 100, for %s', (_, before, after) => {
    const random = randomStream(1);
    const trials = Array.from({ length: 500 }, (_, trial) => {
      const culprit = 120 + Math.floor(random() * 140);
      const found = regressionsOf(random, 1 + (trial % 3), (commit) => (commit < culprit ? before : after));
      return found.some(({ good, bad }) => good < culprit && culprit <= bad);
    });
    expect(trials.filter(Boolean).length).toBeGreaterThanOrEqual(495);
  });

  it.each([0.01, 0.05, 0.2, 0.5, 0.9])('show no regression in a test that steadily fails at a rate of %s', (rate) => {
    const random = randomStream(2);
    expect(Array.from({ length: 300 }, () => regressionsOf(random, 2, () => rate)).flat()).toEqual([]);
  });

  it('narrow the range to what two bots agree on', () => {
    const onsets = [
      [0, 10, 20, 30, 40, 50],
      [3, 13, 23, 33, 43, 53],
    ].flatMap((uuids, configuration) =>
      onsetsOf({ uuids, states: Uint8Array.from(uuids, (uuid) => (uuid >= 22 ? FAILED : PASSED)) }, 0).map((onset) => ({
        ...onset,
        test: 't',
        configuration,
        lastUuid: uuids.at(-1)!,
      })),
    );
    expect(groupOnsets(onsets)).toMatchObject([{ good: 20, bad: 23, kind: 'failing' }]);
  });
});
