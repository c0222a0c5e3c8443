import { Classifier } from '@libs/domain/classification/classifier';
import { failedTries } from '@libs/domain/classification/classify';
import { DEFAULT_RULES } from '@libs/domain/classification/rules';
import { textOr } from '@libs/support/json/values';
import { outcomeOf } from './outcomes';
import type { Entry } from './report';
import { fileOfTest } from './test-files';

export interface UnexpectedFailure {
  test: string;
  actual: string;
  message?: string;
  file?: string;
  /** How many times it failed in this run. */
  attempts: number;
}

/** The tests that ended in a failure which their expectation does not allow, by the default rules. */
export function unexpectedFailuresOf(tests: readonly Entry[]): UnexpectedFailure[] {
  const classifier = new Classifier(DEFAULT_RULES);
  return tests.flatMap((test) => {
    const { name, attempts, reruns = [], expected = '', message, leaf } = test;
    if (!['failed', 'errored'].includes(outcomeOf(attempts))) return [];
    const words = classifier.parse(attempts.join(' ')) & classifier.failures;
    return words & ~classifier.excusedBy(classifier.parse(expected))
      ? [
          {
            test: name,
            actual: classifier.format(words),
            message: message ?? textOr(leaf?.message),
            file: fileOfTest(test),
            attempts: failedTries(leaf ?? { attempts: [...attempts, ...reruns] }),
          },
        ]
      : [];
  });
}
