import { type Cause, causeOf } from '@libs/analysis/clusters/causes';
import type { Entry } from '@libs/reports/report';
import { namesAsTwin } from '@libs/reports/test-names';
import { textOr } from '@libs/support/json/values';
import type { CheckOutcome } from './judge-run';

export interface ExplainedOutcome extends CheckOutcome {
  failures: (CheckOutcome['failures'][number] & { cause: Cause })[];
}

/** A verdict has only a failure's message, while the report has its stack too. */
export function withCauses(outcome: CheckOutcome, tests: readonly Entry[]): ExplainedOutcome {
  const logs = new Map<string, string>();
  for (const test of tests) {
    const log = test.log ?? textOr(test.leaf?.log);
    if (log === undefined) continue;
    logs.set(test.name, log);
    // It may have been judged under the name that it had at the base.
    for (const name of namesAsTwin(test)) if (!logs.has(name)) logs.set(name, log);
  }
  const failures = outcome.failures.map((one) => ({ ...one, cause: causeOf({ ...one, log: logs.get(one.test) }) }));
  return { ...outcome, failures };
}
