import type { VNode } from 'preact';
import { duration, timeText } from '@libs/support/wording';
import { type MarkName, MARKS } from '../data/marks';

export function Mark({ name }: { name: MarkName }): VNode {
  return <span class={`mark ${name}`} role="img" aria-label={MARKS[name].title} data-sign={MARKS[name].sign} />;
}

const LETTERS: Record<string, MarkName> = { '.': 'pass', F: 'failure', T: 'timeout', C: 'crash' };

/** A test's latest runs, oldest first, as the API spells them. */
export function Recent({ letters }: { letters: string }): VNode {
  const failures = letters.replaceAll('.', '').length;
  return (
    <span class="bars" role="img" aria-label={`${failures} of the last ${letters.length} runs had a failure`}>
      {[...letters].map((letter) => (
        <i class={LETTERS[letter] ?? 'retried'} />
      ))}
    </span>
  );
}

/** What the bars of `Recent` mean. */
export function RecentLegend(): VNode {
  const titles = { ...LETTERS, f: 'retried' } as const;
  return (
    <p class="legend bare">
      {Object.values(titles).map((name) => (
        <span class="row">
          <span class="bars">
            <i class={name} />
          </span>
          {MARKS[name].title}
        </span>
      ))}
      <span>A bar is a run. The newest is on the right.</span>
    </p>
  );
}

/** For a column of dates, which `Ago` would give in two forms. */
export function Day({ seconds }: { seconds: number }): VNode {
  return (
    <time class="nowrap" title={timeText(seconds)} dateTime={new Date(seconds * 1000).toISOString()}>
      {timeText(seconds).slice(0, 10)}
    </time>
  );
}

export function Ago({ seconds }: { seconds: number }): VNode {
  const passed = Date.now() / 1000 - seconds;
  const text =
    passed < -60 || passed > 30 * 86_400
      ? timeText(seconds).slice(0, 10)
      : passed < 60
        ? 'just now'
        : `${spanText(passed)} ago`;
  return (
    <time title={timeText(seconds)} dateTime={new Date(seconds * 1000).toISOString()}>
      {text}
    </time>
  );
}

function spanText(seconds: number): string {
  if (seconds < 5400) return `${Math.round(seconds / 60)} min`;
  return seconds < 2 * 86_400 ? `${Math.round(seconds / 3600)} h` : `${Math.round(seconds / 86_400)} days`;
}

export const millisecondsText = (time: number): string =>
  time < 1000
    ? `${Number(time.toPrecision(3))} ms`
    : time < 90_000
      ? `${(time / 1000).toFixed(1)} s`
      : duration(time / 1000);

/** The start of a failure's message. */
export function Message({ text }: { text?: string }): VNode | null {
  return text ? <div class="code message">{text.slice(0, 300)}</div> : null;
}
