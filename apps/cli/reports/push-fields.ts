import { MOST_PUSHED_COMMITS, type ReportFields } from '@libs/domain/uploads/report-fields';
import type { CiBuild } from '../ci/ci-build';
import type { Ancestor, CheckedOutCommit, GitCheckout } from './git-checkout';

/** The commits before the tested one. The server keeps those that are new to the branch, which CI has not tested. */
export function pushFields(
  commit: CheckedOutCommit,
  checkout: GitCheckout,
  { before: told, pushed = [] }: CiBuild,
): ReportFields {
  const chain = checkout.history(commit.hash, MOST_PUSHED_COMMITS + 1, '--first-parent');
  const whole = told && chain.flatMap(({ parents }) => parents).find((hash) => hash.startsWith(told));
  const before = whole ?? (told && told.length >= 40 && told !== commit.hash ? told : undefined);
  const end = chain.findIndex(({ parents }) => parents.includes(before!));
  const ancestors =
    end >= 0 ? chain.slice(1, end + 1) : [...chain.slice(1), ...beyondTheClone(chain.at(-1)!, pushed, before)];
  const valid = ancestors
    .slice(0, MOST_PUSHED_COMMITS)
    .filter(({ timestamp }) => timestamp > 0)
    .map(({ author, ...facts }) => ({ ...facts, ...((author.name || author.email) && { author }) }));
  return { before, ancestors: valid.length > 0 ? JSON.stringify(valid) : undefined };
}

/** The CI's list has no parents, so it is taken only where the clone's oldest commit goes straight on from it. */
function beyondTheClone(
  oldest: Ancestor,
  pushed: NonNullable<CiBuild['pushed']>,
  before: string | undefined,
): Ancestor[] {
  const earlier = pushed.slice(
    0,
    Math.max(
      0,
      pushed.findIndex(({ hash }) => hash === oldest.hash),
    ),
  );
  if (!before || oldest.parents.length !== 1 || earlier.at(-1)?.hash !== oldest.parents[0]) return [];
  return earlier
    .map(({ hash, timestamp, author = '', email = '', message = '' }, at) => ({
      hash,
      timestamp,
      parents: [earlier[at - 1]?.hash ?? before],
      author: { name: author, email },
      message: message.split('\n', 1)[0]!,
    }))
    .reverse();
}
