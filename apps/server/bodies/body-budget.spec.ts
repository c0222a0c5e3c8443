import fc from 'fast-check';
import { BodyBudget } from './body-budget';

it('finishes every body in any order of arrival, within the limit, a chunk for each and one whole body', () => {
  const bodies = fc.array(fc.integer({ min: 1, max: 30 }), { minLength: 1, maxLength: 12 });
  const property = fc.property(bodies, fc.infiniteStream(fc.nat()), (sizes, turns) => {
    const budget = new BodyBudget(10);
    const readers = new Set(sizes.map((left) => ({ left, isPaused: false, share: budget.share() })));
    while (readers.size > 0) {
      const running = [...readers].filter(({ isPaused }) => !isPaused);
      expect(running.length).toBeGreaterThan(0);
      const reader = running[turns.next().value % running.length]!;
      if (reader.left-- === 0 && readers.delete(reader)) reader.share.release();
      else reader.isPaused = !reader.share.take(1, () => (reader.isPaused = false));
      expect(budget.used).toBeLessThanOrEqual(10 + sizes.length + Math.max(...sizes));
    }
    expect(budget.used).toBe(0);
  });
  fc.assert(property, { seed: 1, numRuns: 100 });
});
