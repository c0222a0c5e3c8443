import type { Classifier } from '@libs/domain/classification/classifier';
import type { ResultSet } from '@libs/domain/results/result-set';

/**
 * The tests of an upload whose result is SKIP, unless the rules give that word a meaning. Upstream's routes show them as
 * passes, which the analysis must not believe.
 */
export function testsMarkedSkipped({ outcomeTexts, actual }: ResultSet, classifier: Classifier): number[] {
  const isSkip = outcomeTexts.map((text) => /^SKIP(PED)?$/.test(text) && classifier.unknownWords(text).length > 0);
  return isSkip.includes(true) ? [...actual.keys()].filter((test) => isSkip[actual[test]!]) : [];
}
