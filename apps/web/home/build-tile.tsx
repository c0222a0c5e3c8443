import type { VNode } from 'preact';
import { totalsText } from '@libs/analysis/build-times/build-wording';
import type { ListedBuild } from '@libs/api/build-times';
import type { Commit } from '@libs/domain/commits/commit';
import { configurationText } from '@libs/domain/configurations/configuration';
import { useLinks } from '../data/links';
import { CommitLink } from '../parts/commit-links';
import { Heading } from '../parts/heading';
import { Ago } from '../parts/result-labels';

/** A timed build neither passes nor fails, so it has no colour. */
export function BuildTile({ suite, build, commit }: { suite: string; build: ListedBuild; commit?: Commit }): VNode {
  const { buildLink } = useLinks();
  return (
    <article class="card tile expected">
      <Heading level={3}>{configurationText(build.configuration)}</Heading>
      <p>
        <a href={buildLink(suite, build)}>{totalsText(build)}</a>
      </p>
      <p class="row quiet">
        <CommitLink commit={commit} /> <Ago seconds={build.start_time} />
      </p>
    </article>
  );
}
