import type { VNode } from 'preact';
import { useId } from 'preact/hooks';
import { requestTo } from '@libs/api/requests';
import { commitName } from '@libs/domain/commits/references';
import { CONFIGURATION_FIELDS, configurationText, exactQuery } from '@libs/domain/configurations/configuration';
import { groupedBy } from '@libs/support/collections';
import { timeText } from '@libs/support/wording';
import { go, prefixed, useQuery, withQuery } from '../data/address';
import { useScope } from '../data/scope';
import { useCommits } from '../data/use-commits';
import { useApi } from '../data/use-load';
import { subjectOf } from '../parts/commit-links';
import { Type } from '../parts/controls';
import { BranchInput } from '../parts/filters';
import { type BuildPlace, buildQuery } from './build-address';

const LISTED_BUILDS = 50;

/** Together they name the other build. */
const BASE_KEYS = prefixed(['base'], [...CONFIGURATION_FIELDS, 'uuid', 'time']);

const keyOf = (build: BuildPlace): string => JSON.stringify(buildQuery(build));

export interface BaseChoice {
  /** Absent while loading, and if there is no other build. */
  base?: BuildPlace;
  /** The branch to ask for it on. */
  branch?: string;
  others?: BuildPlace[];
  problem?: string;
}

/** What the address names; else the newest build of its branch and commit; else the one that the server went by. */
export function useBaseChoice(suite: string, head: BuildPlace, usual: BuildPlace | undefined): BaseChoice {
  const [query, { asked }] = [useQuery(), useScope()];
  const [ref, branch] = [query.get('base_ref') ?? undefined, query.get('base_branch') ?? asked.branch];
  const common = { ...asked, branch, recent: false, causes: false };
  const listed = useApi(
    requestTo('GET /api/build-times/:suite', {
      path: { suite },
      query: { ...common, before_ref: ref, limit: LISTED_BUILDS },
    }),
  );
  const [uuid, time] = [query.get('base_uuid'), query.get('base_time') ?? undefined];
  const fields = CONFIGURATION_FIELDS.filter((field) => query.has(`base_${field}`));
  const configuration = {
    ...exactQuery(head.configuration),
    ...Object.fromEntries(fields.map((field) => [field, query.get(`base_${field}`)])),
  };
  // It may be older than those listed.
  const named = useApi(
    uuid === null
      ? undefined
      : requestTo('GET /api/build-times/:suite', {
          path: { suite },
          query: { ...common, ...configuration, uuid, after_time: time, before_time: time, limit: 1 },
        }),
  );
  const others = listed.data?.filter((build) => keyOf(build) !== keyOf(head));
  const isUsual = uuid === null && ref === undefined && !query.has('base_branch');
  const newest = others?.find((build) => keyOf(build) === keyOf({ ...build, configuration: head.configuration }));
  const base = uuid === null ? (isUsual ? usual : newest) : named.data?.[0];
  const isMissing = !isUsual && !base && (uuid === null ? listed : named).data !== undefined;
  const problem = (named.error ?? listed.error)?.message ?? (isMissing ? 'No other build matches' : undefined);
  return { base, branch, others, problem };
}

export function BaseControls({ head, choice }: { head: BuildPlace; choice: BaseChoice }): VNode {
  const { base, branch, others = [] } = choice;
  const builds = base && !others.some((other) => keyOf(other) === keyOf(base)) ? [...others, base] : others;
  const commitAt = useCommits(
    builds.map(({ uuid }) => uuid),
    branch,
  );
  const id = useId();
  const textOf = ({ uuid, start_time }: BuildPlace): string => {
    const commit = commitAt(uuid);
    const name = commit ? `${commitName(commit)} ${subjectOf(commit).slice(0, 60)}` : '';
    return `${name} (${timeText(start_time)})`.trim();
  };
  const choose = (key: string): void => {
    const { configuration, uuid, start_time } = builds.find((build) => keyOf(build) === key)!;
    const own = exactQuery(head.configuration);
    const differing = Object.entries(exactQuery(configuration)).filter(([field, value]) => own[field] !== value);
    go(
      withQuery({
        ...Object.fromEntries(BASE_KEYS.map((name) => [name, undefined])),
        ...Object.fromEntries(differing.map(([field, value]) => [`base_${field}`, value])),
        base_uuid: uuid,
        base_time: start_time || undefined,
      }),
    );
  };
  return (
    <div class="filters base-choice">
      <div class="field">
        <label for={id}>Other build</label>
        <select id={id} value={base ? keyOf(base) : 'none'} onChange={(event) => choose(event.currentTarget.value)}>
          <option value="none" disabled>
            {builds.length > 0 ? 'Choose one' : 'None'}
          </option>
          {groupedBy(builds, ({ configuration }) => configurationText(configuration)).map((own) => (
            <optgroup label={configurationText(own[0]!.configuration)}>
              {own.map((build) => (
                <option key={keyOf(build)} value={keyOf(build)}>
                  {textOf(build)}
                </option>
              ))}
            </optgroup>
          ))}
        </select>
      </div>
      <Type name="base_ref" label="Up to commit" placeholder="the latest" clears={BASE_KEYS} />
      <BranchInput name="base_branch" clears={BASE_KEYS} />
    </div>
  );
}
