import type { FailureDetails } from '@libs/analysis/verdicts/record';
import { failedTries } from '@libs/domain/classification/classify';
import type { TableReader } from '@libs/read-store/read-store';
import { textOr } from '@libs/support/json/values';
import { resultsIn, type TestInRun } from '../shared/blocks/test-in-run';

/** How each test failed in its run. */
export async function failureDetailsOf(tables: TableReader, places: readonly TestInRun[]): Promise<FailureDetails[]> {
  return (await resultsIn(tables, places)).map((result) => ({
    message: textOr(result?.extras?.message),
    file: textOr(result?.extras?.file),
    attempts: failedTries(result?.extras ?? {}),
  }));
}
