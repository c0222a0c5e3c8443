import type { JsonObject } from '@libs/support/json/values';
import { afterFailures, type Findings } from '../findings';
import type { Attempt } from '../report';
import { portablePath } from '../test-names';
import { describeFailure } from '../text';
import { asAmount, asText } from './json-reader';
import { asObject, isPositive, objectsIn } from './loose-values';

/** Not `tests`, which gives no outcome and leaves out the hooks that failed. */
const LISTS: readonly [string, Attempt][] = [
  ['passes', 'PASS'],
  ['failures', 'FAIL'],
  ['pending', 'SKIP'],
];

export function readMocha(report: JsonObject, found: Findings): void {
  for (const [list, last] of LISTS) {
    for (const test of objectsIn(report[list])) {
      const file = asText(test.file);
      const { message, stack } = asObject(test.err);
      found.add({
        path: [file && portablePath(file), asText(test.fullTitle ?? test.title)],
        file,
        attempts: afterFailures(asAmount(test.currentRetry), last),
        milliseconds: asAmount(test.duration),
        ...describeFailure(asText(message), asText(stack)),
      });
    }
  }
  if (isPositive(asObject(report.stats).failures)) found.expectFailureSince();
}
