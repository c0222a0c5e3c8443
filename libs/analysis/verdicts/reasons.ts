import { counted } from '@libs/support/wording';
import type { StreakSign } from '../failure-streaks';
import { KINDS } from '../states';
import { isProven, type Judgement, type Past } from './judge';

const VERBS = new Map<number, string>([
  [KINDS.failure, 'given a wrong result'],
  [KINDS.timeout, 'timed out'],
  [KINDS.crash, 'crashed'],
]);

const BREAK_SIGNS = new Map<StreakSign | undefined, string>([
  ['failed-again', ' It failed again when its commit was run again.'],
  ['other-jobs', ' It failed in the other jobs too.'],
  ['reverted', ' It ended with a revert.'],
]);

const times = (count: number): string => (count === 1 ? 'once' : counted(count, 'time'));

/** It holds none of users' text, so it can stand in Markdown as it is. */
export function reasonFor(judgement: Judgement, past: Past | undefined): string {
  return groundText(judgement, past) + (past?.formerName ? ' That counts its runs under a former name.' : '');
}

function groundText(
  { ground, record, kind, attempts, likeFlakes, freshNeighbours }: Judgement,
  history?: Past,
): string {
  const runs = counted(record.runs, 'run');
  const last =
    record.sinceFailure === 0
      ? 'the latest one included'
      : `last ${counted(record.sinceFailure, 'run')} before the base`;
  const past = `failed in ${record.failures.toLocaleString('en')} of ${runs}, ${last}`;
  const streak = `in the last ${record.streak === 1 ? 'run' : `${counted(record.streak, 'run')} in a row`}`;
  switch (ground) {
    case 'no-history':
      return 'There is no history for this test in this configuration, so nothing excuses it.';
    case 'never-failed':
      return `It has not failed in the last ${runs}.`;
    case 'not-run-at-base':
      return `It is ${history!.absence!.why === 'skipped' ? 'skipped' : 'not run'} at the base, and last ran ${counted(history!.absence!.commits, 'tested commit')} before it. What it did then excuses nothing.`;
    case 'may-be-itself':
      return 'It fails only on the newest commit, and without a checkout that may be this very run. Give --base.';
    case 'other-kind':
      return `It has never ${VERBS.get(kind)} before. It ${past}, but in another way.`;
    case 'other-message':
      return record.streak > 0
        ? 'It fails at the base commit too, but with another message.'
        : 'It has flaked before, but never with this message.';
    case 'more-attempts':
      return `It has failed ${times(attempts)} on this code. When it flaked, it failed at most ${times(Math.max(...likeFlakes.map((flake) => flake.attempts)))}.`;
    case 'was-fixed':
      return likeFlakes.length > 0
        ? `It ${past}, but never passed on the same code, so that is taken for a break which has been fixed.`
        : `It ${past}, but that was a break which has been fixed, not a flake.${BREAK_SIGNS.get(record.lastBreak) ?? ''}`;
    case 'unlike-its-flakes':
      return freshNeighbours > 0
        ? `It has flaked before (${past}), but ${counted(freshNeighbours, 'steady test')} in its folder failed with it.`
        : `It has flaked too seldom to explain this: it ${past}.`;
    case 'fails-at-base':
      return `It already fails at ${history?.isBehind ? 'the last commit before the base that tested it' : 'the base commit'}: ${streak}.`;
    case 'outage':
      return 'It fails alike in an outage that is not this change, so it was not really tested.';
    case 'cut-short':
      return 'It fails at the base commit too, and both runs stopped there with most tests not run.';
    case 'may-be-fixed':
      return `It failed ${streak}, but may have been fixed by the base commit, which has no result of it.`;
    case 'may-be-later':
      return `It failed ${streak}, but that may have begun after the base, which is not known. Fetch more history, or give --base.`;
    case 'configurations-differ':
      return 'At the base commit it fails in some of the configurations that match, and passes in others.';
    case 'passed-on-retry':
      return 'It passed on a retry in this very run.';
    case 'flakes':
      return `It comes and goes without this change${record.failures > 0 ? `: it ${past}` : ''}.${proofText(likeFlakes)}`;
    case 'too-few-flakes':
      return `It ${past}. That is too seldom to tell a flake from a short break: run it again.`;
  }
}

function proofText(flakes: Judgement['likeFlakes']): string {
  const proven = flakes.filter(isProven);
  const elsewhere = proven.filter(({ branch }) => branch !== undefined).length;
  const where =
    elsewhere === 0
      ? ''
      : elsewhere === proven.length
        ? ', on other branches'
        : `, ${times(elsewhere)} on other branches`;
  return proven.length > 0 ? ` It has failed and passed on the same code ${times(proven.length)}${where}.` : '';
}
