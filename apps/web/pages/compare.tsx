import type { VNode } from 'preact';
import { CHANGE_TITLES, type ChangeName, CHANGES } from '@libs/analysis/comparison';
import type { ChangedResult, Comparison } from '@libs/api/comparisons';
import { requestTo } from '@libs/api/requests';
import { CONFIGURATION_FIELDS, configurationText } from '@libs/domain/configurations/configuration';
import { picked, type Place, prefixed, useQuery } from '../data/address';
import { useLinks } from '../data/links';
import { useCatalogue } from '../data/use-catalogue';
import { useCommits } from '../data/use-commits';
import { useApi } from '../data/use-load';
import { CommitLink } from '../parts/commit-links';
import { Choose, Type } from '../parts/controls';
import { BranchInput, fieldOptions } from '../parts/filters';
import { Some } from '../parts/lists';
import { SuitesPage } from '../parts/page';
import { millisecondsText } from '../parts/result-labels';
import { Loaded } from '../parts/states';
import { byConfiguration } from '../timeline/grid';

const SIDE_KEYS = prefixed(['base', 'head'], ['ref', 'branch', ...CONFIGURATION_FIELDS]);

export function ComparePage(): VNode {
  const fields = fieldOptions(useCatalogue().data?.configurations ?? []);
  const side = (key: string, title: string, byDefault: string): VNode => (
    <fieldset class="filters">
      <legend>{title}</legend>
      <Type name={`${key}_ref`} label="Commit" placeholder={byDefault} />
      <BranchInput name={`${key}_branch`} />
      {fields.map(({ name, ...field }) => (
        <Choose {...field} name={`${key}_${name}`} any="The same" />
      ))}
    </fieldset>
  );
  return (
    <SuitesPage
      isAboutTests
      title="Compare"
      lead="What changed between two commits, branches or configurations."
      controls={
        <>
          {side('base', 'From', 'the one before')}
          {side('head', 'To', 'the latest')}
        </>
      }
    >
      {(suite, place) => <SuiteComparisons suite={suite} place={place} />}
    </SuitesPage>
  );
}

function SuiteComparisons({ suite, place }: { suite: string; place: Place }): VNode {
  const loading = useApi(
    requestTo('GET /api/compare/:suite', {
      path: { suite },
      query: { ...place, ...picked(useQuery(), [...SIDE_KEYS, 'limit']) },
    }),
  );
  return (
    <Loaded of={loading}>
      {(all) =>
        all
          .toSorted((a, b) => byConfiguration(a.head, b.head))
          .map((comparison) => <ComparisonCard suite={suite} comparison={comparison} />)
      }
    </Loaded>
  );
}

function ComparisonCard({ suite, comparison }: { suite: string; comparison: Comparison }): VNode {
  const { base, head, counts } = comparison;
  const query = useQuery();
  const { testLink } = useLinks();
  const baseCommit = useCommits([base.uuid], query.get('base_branch') ?? undefined)(base.uuid);
  const headBranch = query.get('head_branch') ?? undefined;
  const headCommit = useCommits([head.uuid], headBranch)(head.uuid);
  const changes = CHANGES.filter((change) => counts[change] > 0);
  const detail = (change: ChangeName, result: ChangedResult): string =>
    (change === 'slower'
      ? [result.base_time!, result.head_time!].map(millisecondsText)
      : [result.base, change === 'skipped' ? 'SKIP' : result.head]
    )
      .filter(Boolean)
      .join(' → ');
  return (
    <article class="card">
      <header class="row">
        <h3>{[...new Set([base, head].map(({ configuration }) => configurationText(configuration)))].join(' → ')}</h3>
        <span>
          <CommitLink commit={baseCommit} /> → <CommitLink commit={headCommit} />
        </span>
        {changes.length === 0 && <span class="quiet">Nothing changed.</span>}
      </header>
      {changes.map((change) => (
        <div class="change">
          <span class={`badge ${change === 'newly_failing' ? 'red' : change === 'fixed' ? 'green' : 'grey'}`}>
            {CHANGE_TITLES[change]}: {counts[change].toLocaleString('en')}
          </span>
          <Some of={comparison[change]} first={6}>
            {(result) => (
              <>
                <a class="test" href={testLink(suite, result.test, headBranch ? { branch: headBranch } : {})}>
                  {result.test}
                </a>{' '}
                <span class="quiet">{detail(change, result)}</span>
              </>
            )}
          </Some>
        </div>
      ))}
    </article>
  );
}
