import { weighCommits } from './summary';

const around = { earlier: [40, 30, 20, 10], later: [60, 70, 80, 90] };
const weights = (neighbourhood: Parameters<typeof weighCommits>[0]) =>
  Object.fromEntries(weighCommits(neighbourhood, 2));

it('doubles the anchor, and falls evenly on both sides', () => {
  expect(weights({ ...around, anchor: { uuid: 50, isCommit: true } })).toEqual({ 30: 1, 40: 2, 50: 6, 60: 2, 70: 1 });
});

it('reaches one commit further ahead from an anchor that is no commit', () => {
  expect(weights({ ...around, anchor: { uuid: 50, isCommit: false } })).toEqual({
    30: 1,
    40: 2,
    50: 6,
    60: 3,
    70: 2,
    80: 1,
  });
});

it('doubles nothing without an anchor', () => {
  expect(weights({ earlier: around.earlier, later: [] })).toEqual({ 30: 1, 40: 2 });
});
