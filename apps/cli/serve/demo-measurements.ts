import type { Measurement } from '@libs/domain/measurements/measurement';
import { chance } from './demo-chance';

const ITERATIONS = 8;

const BENCHMARKS = [
  { test: 'cart/add_item', metric: 'time', unit: 'ms', better: 'lower', level: 4.2 },
  { test: 'catalogue/list', metric: 'throughput', unit: 'ops/s', better: 'higher', level: 950 },
  { test: 'checkout/total', metric: 'time', unit: 'ms', better: 'lower', level: 18 },
  { test: 'search/query', metric: 'memory', unit: 'MB', better: 'lower', level: 64 },
  { test: 'search/query', metric: 'time', unit: 'ms', better: 'lower', level: 120 },
] as const;

/** `cause` and `fix` are the subjects of the commits at `from` and `until`. */
export const STEPS: { test: string; factor: number; from: number; until?: number; cause: string; fix?: string }[] = [
  { test: 'search/query', factor: 1.12, from: 140, cause: 'Rank search results on the client' },
  { test: 'catalogue/list', factor: 1.2, from: 84, cause: 'Cache the list of categories' },
  {
    test: 'checkout/total',
    factor: 1.3,
    from: 30,
    until: 52,
    cause: 'Look up the tax of each item',
    fix: 'Look up all taxes at once',
  },
];

export function measurementsAt(at: number, platform: string): Measurement[] {
  return BENCHMARKS.map(({ level, ...name }) => {
    const step = STEPS.find(({ test, from, until = Infinity }) => test === name.test && at >= from && at < until);
    const noise = (size: number, what: unknown): number => 1 + size * (chance(name, at, platform, what) - 0.5);
    const own = level * (step?.factor ?? 1) * (platform === 'mac' ? 0.8 : 1) * noise(0.02, 'run');
    return { ...name, values: Array.from({ length: ITERATIONS }, (_, iteration) => own * noise(0.05, iteration)) };
  });
}
