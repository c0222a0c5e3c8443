import type { Attempt, ReportSink } from '../report';

const WORDS = new Map<string, Attempt>([
  ...(['PASS', 'SKIP', 'FAIL', 'TEXT', 'IMAGE', 'AUDIO', 'ERROR', 'TIMEOUT', 'CRASH'] as const).map(
    (word) => [word, word] as const,
  ),
  ['OK', 'PASS'],
  ['NOTRUN', 'SKIP'],
  ['PRECONDITION_FAILED', 'SKIP'],
  ['FAILURE', 'FAIL'],
  ['IMAGE+TEXT', 'IMAGE TEXT'],
  ['ABORT', 'ERROR'],
]);

/** These may stand among a test's expectations, but say nothing of its outcome. */
const MODIFIERS = new Set([
  'SLOW',
  'WONTFIX',
  'REBASELINE',
  'NEEDSREBASELINE',
  'NEEDSMANUALREBASELINE',
  'RETRYONFAILURE',
]);

/** An unknown status is a failure: showing red as green is the worse mistake. */
export function attemptOf(status: string, sink: ReportSink): Attempt {
  const attempt = WORDS.get(status.trim().toUpperCase());
  if (!attempt) sink.warn('A status has no result word of its own, so it counts as FAIL', status);
  return attempt ?? 'FAIL';
}

/** Undefined when only a pass is expected. */
export function expectationOf(statuses: readonly string[]): string | undefined {
  const attempts = statuses
    .map((status) => status.toUpperCase())
    .filter((status) => !MODIFIERS.has(status))
    .map((status) => WORDS.get(status) ?? 'FAIL');
  const words = new Set(attempts.filter((attempt) => attempt !== 'SKIP').flatMap((attempt) => attempt.split(' ')));
  return words.size > Number(words.has('PASS')) ? [...words].join(' ') : undefined;
}

export const wordsIn = (text: unknown): string[] => (typeof text === 'string' ? text.split(/\s+/).filter(Boolean) : []);
