import { firstTests, type ListedTest } from './test-list';

it.each([1, 7, 500, 2000])('finds the first %i tests without sorting the rest', (count) => {
  const times = Array.from({ length: 1009 }, (_, at) => (at * 389) % 1009);
  const tests = times.map((time): ListedTest => ({ test: `t${time}`, state: 'passed', time }));
  expect(firstTests(tests, count, 'slow').map(({ time }) => time)).toEqual(times.sort((a, b) => b - a).slice(0, count));
});
