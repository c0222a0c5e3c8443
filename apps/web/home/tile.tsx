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
        {builds.toReversed().map((build) => (
          <a
            class={totalsOf([build]).mark}
            href={runLink(suite, configuration, build.uuid)}
            tabIndex={-1}
            title={`${timeText(build.start_time)}: ${totalsText(totalsOf([build]))}`}
          />
        ))}
      </div>
      <p class="row quiet">
        <CommitLink commit={commit} /> <Ago seconds={lastRun} />
        {retired ? (
          <span class="badge grey" title="It has stopped, so it no longer decides whether the tree is green">
            Retired
          </span>
        ) : (
          isSilent(standing) && <span class="badge amber">Silent</span>
        )}
      </p>
    </article>
  );
}
