import type { Suspects } from '@libs/api/analysis';
import { commitName } from '@libs/domain/commits/references';
import { counted, firstLine } from '@libs/support/wording';
import type { Line } from '../terminal';
import { firstOf } from './each-suite';

const SHOWN = 8;

export function suspectLines(
  { commits, may_miss_commits, unregistered_commits = [] }: Suspects,
  noun: string = 'suspect',
): Line[] {
  const known = commits
    .toReversed()
    .map((commit) =>
      `    ${commit.repository_id} ${commitName(commit)}  ${[commit.author?.name, firstLine(commit.message)].filter(Boolean).join(': ')}`.trimEnd(),
    );
  const lines = [
    ...known,
    ...unregistered_commits.map((hash) => `    ${hash.slice(0, 12)}  (never tested, and known only by its hash)`),
  ];
  return [
    `  ${counted(lines.length, noun)}${may_miss_commits ? ', and some may be missing' : ''}:`,
    ...firstOf(lines, SHOWN, '    '),
  ];
}
