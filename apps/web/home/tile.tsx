import type { VNode } from 'preact';
import type { Commit } from '@libs/domain/commits/commit';
import { configurationText } from '@libs/domain/configurations/configuration';
import { counted, timeText } from '@libs/support/wording';
import { useLinks } from '../data/links';
import { isRed, totalsOf, totalsText } from '../data/marks';
import { CommitLink } from '../parts/commit-links';
import { Heading } from '../parts/heading';
import { Ago, Mark } from '../parts/result-labels';
import { isSilent, type Standing } from './standing';

export function Tile({ standing, commit }: { standing: Standing; commit?: Commit }): VNode {
  const { suite, configuration, builds, uuid, totals, retired, lastRun } = standing;
  const [{ mark }, { awaited = 0 }] = [totals, builds.at(-1)!];
  const { runLink } = useLinks();
  const failing = builds.map((build) => totalsOf([build]).failing);
  return (
    <article class={`card tile ${retired ? 'retired' : mark}`}>
      <Heading level={3}>{configurationText(configuration)}</Heading>
      <p>
        <Mark name={mark} />{' '}
        <a href={runLink(suite, configuration, uuid)} title={totalsText(totals)}>
          {isRed(mark)
            ? `${totals.failing.toLocaleString('en')} of ${totals.tests.toLocaleString('en')} failing`
            : totalsText(totals)}
        </a>
      </p>
      {awaited > 0 && <p class="quiet">Waiting for {counted(awaited, 'test')} that failed last time</p>}
      <div class="bars" aria-hidden="true">
        {builds.map((build, at) => (
          <a
            class={totalsOf([build]).mark}
            href={runLink(suite, configuration, build.uuid)}
            style={{ height: heightOf(failing[at]!, failing) }}
            tabIndex={-1}
            title={`${timeText(build.start_time)}: ${totalsText(totalsOf([build]))}`}
          />
        ))}
      </div>
      <p class="row quiet">
        <CommitLink commit={commit} /> <Ago seconds={lastRun} />
        {retired ? (
          <span class="badge grey" title="It has stopped, so it no longer decides the headline">
            Retired
          </span>
        ) : (
          isSilent(standing) && <span class="badge amber">Silent</span>
        )}
      </p>
    </article>
  );
}

/** From the fewest failures to the most, since some jobs never pass. By the root, so that an outage does not flatten the rest. */
function heightOf(failing: number, all: readonly number[]): string | undefined {
  if (failing === 0) return undefined;
  const [least, most] = [Math.min(...all), Math.max(...all)];
  return `${30 + 70 * Math.sqrt(most > least ? (failing - least) / (most - least) : 0.25)}%`;
}
