import { countFlaky, countOutcomes } from '@libs/domain/classification/classify';
import { countNamedLinks } from '@libs/domain/uploads/ci-links';
import type { Table } from '@libs/read-store/table';
import type { JsonObject } from '@libs/support/json/values';
import type { ReadModel } from '../read-model';
import { deleteRuns, RUN_KEY, type RunKey } from '../runs/run-key';

export interface SuiteResult {
  uuid: number;
  start_time: number;
  details: JsonObject;
  stats: JsonObject;
}

export const runSummaries: Table<RunKey, { details: JsonObject; stats: JsonObject }> = {
  name: 'summaries',
  key: RUN_KEY,
  value: { details: 'json', stats: 'json' },
};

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
