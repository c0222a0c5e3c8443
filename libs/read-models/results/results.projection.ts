import type { Classifier } from '@libs/domain/classification/classifier';
import { countUnknownWords } from '@libs/domain/classification/classify';
import type { StepStatus } from '@libs/domain/events';
import { type ResultSet, testName } from '@libs/domain/results/result-set';
import { quote } from '@libs/support/errors';
import type { ReadModel } from '../read-model';
import { deleteBlocks } from '../shared/blocks/delete-blocks';
import { packBlocks } from './pack-blocks';
import { resultBlocks } from './results.tables';

export const results: ReadModel = {
  name: 'results',
  version: 1,
  step: 'test-results',
  tables: [resultBlocks],
  onRun(run, { batch, classifier }) {
    const { blocks, shadowed } = packBlocks(run);
    for (const key of run.keys) {
      for (const [block, packed] of blocks) batch.put(resultBlocks, { ...key, block, packed });
    }
    if (run.mayReplace) deleteBlocks(batch, resultBlocks, run.keys, run.tests.names.size, blocks);
    return statusOf(run.results, shadowed, classifier);
  },
  onWithdrawal: ({ keys, testCount }, { batch }) => deleteBlocks(batch, resultBlocks, keys, testCount),
};

const MOST_WORDS_REPORTED = 20;
const LONGEST_WORD_REPORTED = 100;

function statusOf(sent: ResultSet, shadowed: readonly number[], classifier: Classifier): StepStatus {
  const unknown = [...countUnknownWords(sent, classifier)]
    .slice(0, MOST_WORDS_REPORTED)
    .map(([word, count]) => [word.slice(0, LONGEST_WORD_REPORTED), count] as const);
  const remarks: string[] = [];
  if (unknown.length > 0) {
    const words = unknown.map(([word]) => quote(word)).join(', ');
    remarks.push(`Unknown result words were dropped, and a result with no other word counts as PASS: ${words}.`);
  }
  if (shadowed.length > 0) {
    const example = quote(testName(sent, shadowed[0]!));
    remarks.push(`${shadowed.length} test name(s) came more than once, such as ${example}; a history shows the last.`);
  }
  return {
    status: 'ok',
    ...(remarks.length > 0 && { description: remarks.join(' ') }),
    ...(unknown.length > 0 && { unknown_words: Object.fromEntries(unknown) }),
  };
}
