import { type FailureGroup, groupFailures } from '@libs/analysis/clusters/group-failures';
import type { FoundOutage, Regression } from '@libs/api/analysis';
import type { BuildFailure, ConfigurationBuilds } from '@libs/api/builds';
import { configurationText } from '@libs/domain/configurations/configuration';
import { groupedBy } from '@libs/support/collections';

/** The latest failures that no open outage or regression accounts for, by cause. Those with no message come as one group. */
export function looseFailuresOf(
  builds: readonly ConfigurationBuilds[],
  outages: readonly FoundOutage[],
  regressions: readonly Regression[],
): FailureGroup<BuildFailure>[] {
  const down = new Set(outages.flatMap(({ configurations }) => configurations.map(configurationText)));
  const broken = new Set(
    regressions.flatMap(({ tests, fixed_tests }) => {
      const fixed = new Set(fixed_tests);
      return tests.filter((test) => !fixed.has(test));
    }),
  );
  const failures = builds
    .filter(({ retired, configuration }) => !retired && !down.has(configurationText(configuration)))
    .flatMap(({ latest }) => latest?.failures ?? [])
    .filter(({ test }) => !broken.has(test));
  return groupedBy(groupFailures(failures), ({ id, no_message }) => (no_message ? '' : id)).map((own) => ({
    ...own[0]!,
    failures: own.flatMap((group) => group.failures),
  }));
}
