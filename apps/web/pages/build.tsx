import type { VNode } from 'preact';
import { KIND_TEXTS } from '@libs/analysis/build-times/build-wording';
import type { ListedBuild } from '@libs/api/build-times';
import { requestTo } from '@libs/api/requests';
import { configurationText, exactQuery } from '@libs/domain/configurations/configuration';
import { buildQuery } from '../builds/build-address';
import { picked, RUN_KEYS, useQuery } from '../data/address';
import { api } from '../data/api';
import { useLinks } from '../data/links';
import { useScope } from '../data/scope';
import { useCommits } from '../data/use-commits';
import { useApi, useLoad } from '../data/use-load';
import { CommitLine } from '../parts/commit-links';
import { Page } from '../parts/page';
import { Ago } from '../parts/result-labels';
import { Empty, Loaded } from '../parts/states';

export function BuildPage(): VNode {
  const [query, { asked }, { pageLink }] = [useQuery(), useScope(), useLinks()];
  const suite = query.get('suite') || undefined;
  const loading = useApi(
    suite === undefined
      ? undefined
      : requestTo('GET /api/build-times/:suite', {
          path: { suite },
          query: { recent: false, ...picked(query, RUN_KEYS), ...asked, limit: 1 },
        }),
  );
  const [build, ...others] = loading.data ?? [];
  if (build) return <OneBuild suite={suite!} build={build} others={others} />;
  const none = (
    <Empty title={suite ? 'No build matches' : 'The address names no suite'}>
      <a href={pageLink('/builds')}>Choose a build</a>. One that was just sent shows here by itself.
    </Empty>
  );
  return <Page title="Build">{suite ? <Loaded of={loading}>{() => none}</Loaded> : none}</Page>;
}

function OneBuild({ suite, build, others }: { suite: string; build: ListedBuild; others: ListedBuild[] }): VNode {
  const [{ asked }, { pageLink, buildLink }] = [useScope(), useLinks()];
  const { configuration, uuid, kind, start_time } = build;
  const commitAt = useCommits([uuid]);
  const path = { suite };
  const request = requestTo('GET /api/build-profiles/:suite', {
    path,
    query: { ...asked, recent: false, ...buildQuery(build) },
  });
  const loading = useLoad(
    request.path,
    (signal) =>
      Promise.all([
        // Only this page pays for the charts and the analysis.
        import('../builds/build-view'),
        api(request, signal),
        api(requestTo('GET /api/series/:suite', { path }), signal),
      ]),
    { isFixed: true },
  );
  const lead = (
    <>
      <CommitLine commit={commitAt(uuid)} />
      <br />
      On {configurationText(configuration)}, <Ago seconds={start_time} />.{' '}
      <a href={pageLink('/builds', { suite, ...exactQuery(configuration) })}>All its builds</a>
    </>
  );
  return (
    <Page title={`${KIND_TEXTS[kind]} of ${suite}`} lead={lead}>
      {others.length > 0 && (
        <p class="row quiet">
          The address also matches:
          {others.map((other) => (
            <a href={buildLink(suite, other)}>{configurationText(other.configuration)}</a>
          ))}
        </p>
      )}
      <Loaded of={loading}>
        {([{ BuildView }, [found], series]) =>
          found && <BuildView key={request.path} suite={suite} build={build} profile={found.profile} series={series} />
        }
      </Loaded>
    </Page>
  );
}
