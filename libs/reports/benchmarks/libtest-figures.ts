import type { Benchmarks } from './benchmarks';

/** What libtest gives for a benchmark, in its text and in its JSON alike. It has a rate only if `bytes` was set. */
export function measureLibtest(found: Benchmarks, name: string, time: unknown, rate: unknown, unit = 'ns/iter'): void {
  found.measure(name, { metric: 'time', unit, better: 'lower' }, [time]);
  if (rate !== undefined) found.measureExtra(name, { metric: 'throughput', unit: 'MB/s', better: 'higher' }, [rate]);
}
