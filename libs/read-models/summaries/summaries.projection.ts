import { countFlaky, countOutcomes } from '@libs/domain/classification/classify';
import { countNamedLinks } from '@libs/domain/uploads/ci-links';
import type { ReadModel } from '../read-model';
import { deleteRuns } from '../shared/runs/run-key';
import { runSummaries } from './summaries.tables';

export const summaries: ReadModel = {
  name: 'summaries',
  version: 2,
  step: 'suite-results',
  tables: [runSummaries],
  onRun(run, { batch, classifier }) {
    const links = countNamedLinks(run.details);
    const details = {
      ...run.details,
      number_of_flaky_tests: countFlaky(run.results),
      ...(links > 0 && { number_of_links: links }),
    };
    const stats = { ...run.runStats, ...countOutcomes(run.classified, classifier) };
    for (const key of run.keys) batch.put(runSummaries, { ...key, details, stats });
  },
  onWithdrawal: ({ keys }, { batch }) => deleteRuns(batch, [runSummaries], keys),
};
