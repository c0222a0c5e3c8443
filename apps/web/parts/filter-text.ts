import { secondsOfUuid } from '@libs/domain/commits/commit';
import { commitName } from '@libs/domain/commits/references';
import { END_OF_YEAR_9999 } from '@libs/support/json/values';
import { timeText } from '@libs/support/wording';
import type { CommitAt } from '../data/use-commits';

const NOUNS = new Map([
  ['id', 'commit'],
  ['ref', 'commit'],
  ['uuid', 'commit'],
  ['timestamp', 'commit'],
  ['time', 'the run'],
  ['repository_id', 'repository'],
  ['sub_suite', 'folder'],
  ['cluster', 'cause'],
  ['limit', 'at most'],
]);

/** A parameter of the address in plain words, such as "From commit 1148@main" for `after_uuid`. */
export function filterText(name: string, values: readonly string[], commitAt: CommitAt): string {
  const [, bound, key = name] = /^(after|before)_(.+)$/.exec(name) ?? [];
  const ofTime = (seconds: number, otherwise: string): string =>
    seconds >= 0 && seconds <= END_OF_YEAR_9999 ? `of ${timeText(seconds)}` : otherwise;
  const textOf = (value: string): string => {
    if (key === 'time' || key === 'timestamp') return ofTime(Number(value), value);
    if (key !== 'uuid') return value;
    const commit = commitAt(Number(value));
    return commit ? commitName(commit) : ofTime(secondsOfUuid(Number(value)), value);
  };
  const start = bound && (bound === 'after' ? 'from' : 'up to');
  const text = [start, NOUNS.get(key) ?? key, values.map(textOf).join(' or ')].filter(Boolean).join(' ');
  return text[0]!.toUpperCase() + text.slice(1);
}
