import { InvalidArgumentError } from 'commander';
import type { CheckOutcome } from './judge-run';

/** A shell reports a signal as 128 plus its number. */
const isSignal = (code: number): boolean => code > 128 && code <= 128 + 64;

/** Windows has large and negative ones. */
export function parseExitCode(text: string): number {
  if (!/^-?\d{1,10}$/.test(text)) throw new InvalidArgumentError('It must be a whole number, such as $? gives.');
  return Number(text);
}

/** A runner that failed is excused only by the failures in its report. */
export function withRunnerExit(outcome: CheckOutcome, code = 0): CheckOutcome {
  const doubt = outcome.outcome === 'pass' ? doubtOf(code, outcome.failures.length) : undefined;
  return doubt ? { ...outcome, outcome: 'unsure', warnings: [doubt, ...outcome.warnings] } : outcome;
}

function doubtOf(code: number, failures: number): string | undefined {
  if (code === 0) return undefined;
  if (failures === 0) return `The test runner exited with ${code}, but its report has no failure to explain that.`;
  // Mocha exits with its number of failures.
  if (isSignal(code) && code !== failures)
    return `The test runner was killed (exit code ${code}), so its report may lack tests.`;
  return undefined;
}

/** With no history to ask, nothing is excused, so a runner's 0 counts only if its report agrees. */
export function withoutVerdict(
  code: number,
  failures: number,
  doubts: readonly string[],
): Pick<CheckOutcome, 'outcome' | 'warnings'> {
  const why = 'No verdict: reading needs a key, and this pull request has none.';
  if (code === 0 && failures > 0)
    return { outcome: 'fail', warnings: [`${why} The test runner exited with 0, but its report has failures.`] };
  if (code === 0 && doubts.length > 0) return { outcome: 'unsure', warnings: [why, ...doubts] };
  return { outcome: code === 0 ? 'pass' : 'fail', warnings: [`${why} The test runner's exit code, ${code}, decides.`] };
}
