import type { VNode } from 'preact';
import { buildTestOf } from '@libs/analysis/build-times/build-measurements';
import { microsecondsText } from '@libs/analysis/build-times/build-wording';
import type { ListedBuild } from '@libs/api/build-times';
import type { BuildProfile } from '@libs/domain/build-times/build-profile';
import { exactQuery } from '@libs/domain/configurations/configuration';
import { useLinks } from '../data/links';
import { useCommits } from '../data/use-commits';
import { CommitLink } from '../parts/commit-links';
import { SuspectList } from '../parts/suspect-list';
import { BuildLists } from './build-lists';
import { CauseList } from './cause-list';
import { Difference } from './difference';
import { HeaderFlames } from './header-flames';
import type { SeriesName } from './series-names';
import { StepTimeline } from './step-timeline';

interface BuildViewProps {
  suite: string;
  build: ListedBuild;
  profile: BuildProfile;
  series: readonly SeriesName[];
}

export function BuildView({ suite, build, profile, series }: BuildViewProps): VNode {
  const { pageLink } = useLinks();
  const chartLink = (name: SeriesName): string =>
    pageLink('/chart', { suite, ...exactQuery(build.configuration), ...name });
  const { clang, ninja } = profile;
  return (
    <>
      <Totals build={build} series={series} chartLink={chartLink} />
      <WhySlower build={build} />
      {clang && clang.tree.length > 0 && <HeaderFlames clang={clang} causes={build.causes ?? []} />}
      {ninja && ninja.timeline.length > 0 && <StepTimeline ninja={ninja} />}
      <BuildLists profile={profile} series={series} chartLink={chartLink} />
      <Difference suite={suite} build={build} profile={profile} />
    </>
  );
}

function Totals({
  build,
  series,
  chartLink,
}: Pick<BuildViewProps, 'build' | 'series'> & { chartLink: (name: SeriesName) => string }): VNode {
  const test = buildTestOf(build.kind);
  const inUs = (ms?: number): number | undefined => ms && ms * 1000;
  const totals = {
    'Wall time': inUs(build.wall_ms),
    'Summed time': inUs(build.cpu_ms ?? build.tasks_ms),
    'Compile time': build.compile_us,
    'Frontend time': build.frontend_us,
    'Backend time': build.backend_us,
  };
  return (
    <ul class="build-totals" aria-label="Totals">
      {Object.entries(totals).map(
        ([metric, us]) =>
          us !== undefined && (
            <li class="card">
              {series.some((one) => one.test === test && one.metric === metric) ? (
                <a href={chartLink({ test, metric })}>{metric}</a>
              ) : (
                metric
              )}{' '}
              <strong>{microsecondsText(us)}</strong>
            </li>
          ),
      )}
      {build.traces !== undefined && (
        <li class="card">
          Files <strong>{build.traces.toLocaleString('en')}</strong>
        </li>
      )}
    </ul>
  );
}

function WhySlower({ build: { against, causes = [], suspects } }: { build: ListedBuild }): VNode {
  const commitAt = useCommits(against ? [against.uuid] : []);
  if (!against) return <p class="quiet">There is no earlier build to hold this one against.</p>;
  const before = <CommitLink commit={commitAt(against.uuid)} />;
  const more = <a href="#difference">See the difference</a>;
  if (causes.length === 0)
    return (
      <p class="quiet">
        Nothing new was found that makes it slower than the build of {before}. {more}.
      </p>
    );
  return (
    <section class="card why-slower">
      <h2>Why it is slower than the build of {before}</h2>
      <div class="halves">
        <div>
          <CauseList causes={causes} />
          <p class="quiet">{more}</p>
        </div>
        <div>{suspects && <SuspectList of={suspects} />}</div>
      </div>
    </section>
  );
}
