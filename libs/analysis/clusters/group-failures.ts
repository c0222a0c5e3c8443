import { groupedBy } from '@libs/support/collections';
import { type Cause, causeOf, type Failure } from './causes';

export interface FailureGroup<Item> extends Cause {
  /** In the order given. */
  failures: Item[];
}

/**
 * Largest first, and failures with no message last, each test apart.
 * Where a failure comes with the `cause` that the server gave it, that counts, since the server has seen its log.
 */
export function groupFailures<Item extends Failure & { cause?: Cause }>(
  failures: readonly Item[],
): FailureGroup<Item>[] {
  const explained = failures.map((failure) => ({ failure, cause: failure.cause ?? causeOf(failure) }));
  return groupedBy(explained, ({ cause }) => cause.id)
    .map((own) => ({ ...own[0]!.cause, failures: own.map(({ failure }) => failure) }))
    .sort((a, b) => explainedFirst(a, b) || b.failures.length - a.failures.length);
}

export const explainedFirst = (a: Cause, b: Cause): number => Number(a.no_message ?? 0) - Number(b.no_message ?? 0);
