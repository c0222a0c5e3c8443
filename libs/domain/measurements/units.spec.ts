import { likelyDirection } from './measurement';
import { factorBetween } from './units';

it.each([
  ['µs', 'ms', 0.001],
  ['us/op', 'ns/iter', 1000],
  ['seconds', 'ms', 1000],
  ['ops/us', 'ops/s', 1e6],
  ['MiB/s', 'KiB/s', 1024],
  ['bytes', 'kB', 0.001],
  ['Melem/s', 'Gelem/s', 0.001],
  ['pt', 'pt', 1],
  ['Mb', 'MB', undefined],
  ['B/op', 'ns/op', undefined],
  ['ops/s', 's/op', undefined],
  ['', 'ms', undefined],
])('a value in %s is in %s %s times as large', (from, to, factor) => expect(factorBetween(from, to)).toBe(factor));

it('takes only a unit per time to be better higher', () => {
  const higher = ['req/s', 'ops/us', 'bytes_per_second', 'fps', 'ms', 'ns/op', 'Megabytes', ''].filter(
    (unit) => likelyDirection(unit) === 'higher',
  );
  expect(higher).toEqual(['req/s', 'ops/us', 'bytes_per_second', 'fps']);
});
