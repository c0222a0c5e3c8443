import type { VNode } from 'preact';
import type { Commit } from '@libs/domain/commits/commit';
import { configurationText, exactQuery } from '@libs/domain/configurations/configuration';
import { useLinks } from '../data/links';
import { CommitLink } from '../parts/commit-links';
import { Heading } from '../parts/heading';
import { Ago } from '../parts/result-labels';
import type { Standing } from './standing';

/** A benchmark neither passes nor fails, so it has no colour. */
export function BenchmarkTile({ standing, commit }: { standing: Standing; commit?: Commit }): VNode {
  const { suite, configuration, lastRun } = standing;
  return (
    <article class="card tile expected">
      <Heading level={3}>{configurationText(configuration)}</Heading>
      <p>
        <a href={useLinks().pageLink('/performance', { suite, ...exactQuery(configuration) })}>Benchmarks</a>
      </p>
      <p class="row quiet">
        <CommitLink commit={commit} /> <Ago seconds={lastRun} />
      </p>
    </article>
  );
}
