import { causeOf } from '@libs/analysis/clusters/causes';
import type { Classifier } from '@libs/domain/classification/classifier';
import { failedSomeTries } from '@libs/domain/classification/classify';
import { testName } from '@libs/domain/results/result-set';
import { shortenLog } from '@libs/domain/results/shorten-log';
import type { Batch } from '@libs/read-store/batch';
import type { Table } from '@libs/read-store/table';
import { textOr } from '@libs/support/json/values';
import type { ProjectedRun, ReadModel } from '../read-model';
import { encodeTexts, type FailureText } from '../shared/causes/failure-texts';
import type { RunKey } from '../shared/runs/run-key';
import { failureCauses, FAILURES_PER_PART, failureTexts, failureWords, type PartKey } from './clusters.tables';
import { encodeWordIndex } from './word-index';

const TABLES: readonly Table<PartKey>[] = [failureCauses, failureTexts, failureWords];
const CHARACTERS_SHOWN = 500;

/** Its version must also be raised when `causeOf` gives other ids or titles. */
export const clusters: ReadModel = {
  name: 'clusters',
  version: 1,
  tables: TABLES,

  async onRun(run, { batch, classifier }) {
    if (run.mayReplace) await deleteParts(batch, run.keys);
    const failing = failuresWithText(run, classifier);
    for (let part = 0; part * FAILURES_PER_PART < failing.length; part++) {
      const own = failing
        .slice(part * FAILURES_PER_PART, (part + 1) * FAILURES_PER_PART)
        .map((index) => describe(run, index));
      const [tests, ids] = [own.map(({ test }) => test), own.map(({ cause }) => cause.id)];
      const [texts, words] = [encodeTexts(own), encodeWordIndex(own.map(({ whole }) => whole))];
      for (const key of run.keys) {
        batch.put(failureCauses, { ...key, part, tests, ids });
        batch.put(failureTexts, { ...key, part, texts });
        batch.put(failureWords, { ...key, part, tests, words });
      }
    }
  },

  onWithdrawal: ({ keys }, { batch }) => deleteParts(batch, keys),
};

const hasText = (value: unknown): boolean => typeof value === 'string' && /\S/.test(value);

/** Their indexes in the run. A test that passed on a retry has failed too, and can be searched for. */
function failuresWithText({ results, classified, tests }: ProjectedRun, classifier: Classifier): number[] {
  const byNumber = new Map<number, number>();
  for (const [index, extras] of results.extras) {
    const hasFailed = classified.actual[index]! & classifier.failures || failedSomeTries(extras);
    if (hasFailed && (hasText(extras.message) || hasText(extras.log))) byNumber.set(tests.numbers[index]!, index);
  }
  return [...byNumber.values()];
}

function describe({ results, tests }: ProjectedRun, index: number): FailureText & { whole: string } {
  const extras = results.extras.get(index)!;
  const [message, log] = [textOr(extras.message) ?? '', textOr(extras.log) ?? ''];
  return {
    test: tests.numbers[index]!,
    cause: causeOf({ test: testName(results, index), message, log }),
    message: (message.trim() || log.trim()).slice(0, CHARACTERS_SHOWN).toWellFormed(),
    whole: `${shortenLog(message)}\n${shortenLog(log)}`,
  };
}

/** Each table is looked at, since half a commit may have deleted from only some. */
async function deleteParts(batch: Batch, keys: readonly RunKey[]): Promise<void> {
  for (const table of TABLES) {
    for (const key of keys) for (const { part } of await batch.rows(table, key)) batch.delete(table, { ...key, part });
  }
}
