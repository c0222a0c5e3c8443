import { Classifier } from '@libs/domain/classification/classifier';
import { DEFAULT_RULES } from '@libs/domain/classification/rules';
import { outcomeOf } from './outcomes';
import type { Entry } from './report';

export interface UnexpectedFailure {
  test: string;
  actual: string;
  message?: string;
}

/** The tests that ended in a failure which their expectation does not allow, by the default rules. */
export function unexpectedFailuresOf(tests: readonly Entry[]): UnexpectedFailure[] {
  const classifier = new Classifier(DEFAULT_RULES);
  return tests.flatMap(({ name, attempts, expected = '', message }) => {
    if (!['failed', 'errored'].includes(outcomeOf(attempts))) return [];
    const words = classifier.parse(attempts.join(' ')) & classifier.failures;
    return words & ~classifier.excusedBy(classifier.parse(expected))
      ? [{ test: name, actual: classifier.format(words), message }]
      : [];
  });
}
