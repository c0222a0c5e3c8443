const FEWEST_FAILURES = 10;
const TIMES_THE_NEIGHBOURS = 10;
/** Spikes that are commoner than this are how the suite behaves. */
const MOST_SHARE = 0.05;

/**
 * Leaves out the commits on which a mass of tests failed that did not on the commits around it. That tells of the bot, or of
 * a commit that was reverted, and would make them all look flaky. The newest commit always stays: nothing has cleared it yet.
 */
export function withoutMassFailures<Run extends { uuid: number; failures: number }>(runs: readonly Run[]): Run[] {
  const totals = new Map<number, number>();
  for (const { uuid, failures } of runs) totals.set(uuid, (totals.get(uuid) ?? 0) + failures);
  const counts = [...totals.values()];
  const spikes = [...totals.keys()].filter((_, at) => {
    const around = Math.max(counts[at - 1] ?? Infinity, counts[at + 1] ?? Infinity);
    return counts[at]! >= Math.max(FEWEST_FAILURES, TIMES_THE_NEIGHBOURS * around);
  });
  const dropped = new Set(spikes.length <= Math.max(2, MOST_SHARE * counts.length) ? spikes : []);
  return runs.filter(({ uuid }) => !dropped.has(uuid));
}
