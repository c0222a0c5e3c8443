import type { ComponentChildren, VNode } from 'preact';
import { useState } from 'preact/hooks';
import { requestTo } from '@libs/api/requests';
import { type Configuration, exactQuery, versionText } from '@libs/domain/configurations/configuration';
import { sortedDistinct } from '@libs/support/text-order';
import { COMMIT_KEYS, useQuery, withQuery } from '../data/address';
import { isForeign, isUndecided, useScope } from '../data/scope';
import type { Catalogue } from '../data/use-catalogue';
import { useCommits } from '../data/use-commits';
import { useApi } from '../data/use-load';
import { Choose, Tick, Type } from './controls';
import { filterText } from './filter-text';
import { ProjectChoice } from './project-choice';

const LABELS = {
  platform: 'Platform',
  version_name: 'System',
  version: 'Version',
  architecture: 'Architecture',
  model: 'Model',
  style: 'Build type',
  flavor: 'Variant',
  is_simulator: 'Simulator',
};

/** The values that each field has, for those fields in which the configurations differ. */
export function fieldOptions(
  configurations: readonly Configuration[],
): { name: string; label: string; options: [string, string][] }[] {
  const queries = configurations.map(exactQuery);
  const versions = new Map(configurations.map((one, at) => [queries[at]!.version, versionText(one)]));
  return Object.entries(LABELS)
    .map(([name, label]) => ({
      name,
      label,
      options: sortedDistinct(queries.map((query) => query[name]!)).map((value): [string, string] => [
        value,
        name === 'version' ? versions.get(value)! : value || 'none',
      ]),
    }))
    .filter(({ options }) => options.length > 1);
}

export function BranchInput({
  name = 'branch',
  label = 'Branch',
  clears,
}: {
  name?: string;
  label?: string;
  clears?: readonly string[];
}): VNode {
  const branches = useApi(requestTo('GET /api/commits/branches'));
  const scope = useScope();
  const own = Object.entries(branches.data ?? {}).filter(([repository]) => !isForeign(scope, repository));
  return (
    <Type
      name={name}
      label={label}
      clears={clears}
      placeholder={isUndecided(scope) ? 'the default' : scope.defaultBranch}
      suggestions={sortedDistinct(own.flatMap(([, names]) => names))}
    />
  );
}

export function Filters({
  catalogue,
  hasSuite,
  mayShowAll,
  unlisted = [],
  children,
}: {
  catalogue?: Catalogue;
  hasSuite?: boolean;
  /** The page can show all projects at once. */
  mayShowAll?: boolean;
  /** The parameters that the page heeds, and has no control for. */
  unlisted?: readonly string[];
  children?: ComponentChildren;
}): VNode {
  const query = useQuery();
  const fields = fieldOptions(catalogue?.configurations ?? []);
  const [isOpen, setOpen] = useState(false);
  const isAllIdle = catalogue?.place.recent === false;
  return (
    <div class="filter-bar">
      <button class="filter-toggle" aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
        Filters
      </button>
      <div class={isOpen ? 'filters open' : 'filters'} role="group" aria-label="Filters">
        <ProjectChoice mayBeAll={mayShowAll} />
        {hasSuite && (
          <Choose
            name="suite"
            label="Suite"
            any="All"
            options={catalogue?.suites.map((suite) => [suite, suite]) ?? []}
          />
        )}
        <BranchInput />
        {fields.map((field) => (
          <Choose key={field.name} {...field} />
        ))}
        {children}
        {!isAllIdle && <Tick name="recent" label="Hide idle jobs" byDefault />}
      </div>
      <OtherFilters names={[...unlisted, 'sdk'].filter((name) => query.has(name))} />
    </div>
  );
}

/** Those that only a link sets, so that none is in force unseen. */
export function OtherFilters({ names }: { names: readonly string[] }): VNode | null {
  const query = useQuery();
  const uuids = names.filter((name) => name.endsWith('uuid')).flatMap((name) => query.getAll(name).map(Number));
  const commitAt = useCommits(uuids.filter(Number.isSafeInteger));
  if (names.length === 0) return null;
  return (
    <p class="row">
      {names.map((name) => {
        const text = filterText(name, query.getAll(name), commitAt);
        return (
          <a class="chip" href={withQuery({ [name]: undefined })} aria-label={`Remove the filter ${text}`}>
            {text} ×
          </a>
        );
      })}
    </p>
  );
}

export const UNLISTED_COMMIT_KEYS = COMMIT_KEYS.filter((name) => !name.endsWith('_ref'));

export function RangeInputs(): VNode {
  const exact = ['ref', 'id', 'uuid', 'timestamp'];
  return (
    <>
      <Type name="after_ref" label="From commit" clears={[...exact, 'after_uuid']} />
      <Type name="before_ref" label="To commit" clears={[...exact, 'before_uuid']} />
    </>
  );
}
