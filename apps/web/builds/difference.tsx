import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { microsecondsText } from '@libs/analysis/build-times/build-wording';
import { compareBuilds } from '@libs/analysis/build-times/compare-builds';
import type { ListedBuild } from '@libs/api/build-times';
import { requestTo } from '@libs/api/requests';
import type { BuildProfile } from '@libs/domain/build-times/build-profile';
import { useLinks } from '../data/links';
import { useScope } from '../data/scope';
import { useApi } from '../data/use-load';
import { DataTable } from '../parts/lists';
import { Empty, Loaded } from '../parts/states';
import { BaseControls, useBaseChoice } from './base-choice';
import { buildQuery } from './build-address';
import { CauseList } from './cause-list';
import { didSameWork, type Move, type MovedPart, movesOf } from './moves';
import { LongName, PathName } from './names';

const NOUNS: Record<MovedPart, string> = {
  files: 'File',
  headers: 'Header',
  templates: 'Template',
  steps: 'Step',
  phases: 'Phase',
};
const FOR_ONE: Partial<Record<MovedPart, string>> = {
  headers: ', for one inclusion',
  templates: ', for one instantiation',
  phases: ', for one task',
};
/** A machine within this factor of the other's speed is not worth a remark. */
const SAME_SPEED = 1.1;

const changeText = (us: number): string => `${us < 0 ? '−' : '+'}${microsecondsText(Math.abs(us))}`;

export function Difference({
  suite,
  build,
  profile,
}: {
  suite: string;
  build: ListedBuild;
  profile: BuildProfile;
}): VNode {
  const [{ asked }, { pageLink }] = [useScope(), useLinks()];
  const choice = useBaseChoice(suite, build, build.against && { ...build, ...build.against });
  const { base, branch, problem } = choice;
  const loading = useApi(
    base &&
      requestTo('GET /api/build-profiles/:suite', {
        path: { suite },
        query: { ...asked, branch, recent: false, ...buildQuery(base) },
      }),
    { isFixed: true },
  );
  return (
    <section class="difference" id="difference">
      <h2>Difference from another build</h2>
      <BaseControls head={build} choice={choice} />
      {problem && <Empty title={problem}>Choose another.</Empty>}
      {base && (
        <Loaded of={loading}>
          {([other]) =>
            other && (
              <Comparison
                base={other.profile}
                head={profile}
                baseLink={pageLink('/build', {
                  suite,
                  ...(branch !== asked.branch && { branch }),
                  ...buildQuery(base),
                })}
              />
            )
          }
        </Loaded>
      )}
    </section>
  );
}

function Comparison({ base, head, baseLink }: { base: BuildProfile; head: BuildProfile; baseLink: string }): VNode {
  const { causes, totals, slowness = 1, doubts } = useMemo(() => compareBuilds(base, head), [base, head]);
  const moves = useMemo(
    () => (Object.keys(NOUNS) as MovedPart[]).map((part) => [part, movesOf(base, head, part)] as const),
    [base, head],
  );
  const isWhole = didSameWork(base, head);
  const other = <a href={baseLink}>the other build</a>;
  return (
    <>
      <div class="card">
        {causes.length > 0 ? <CauseList causes={causes} /> : <p>No cause of a slower build was found.</p>}
        {totals ? (
          <p>
            The work adds up to {microsecondsText(totals.head_us)}, against {microsecondsText(totals.base_us)} in{' '}
            {other}: {changeText(totals.head_us - totals.base_us)}.
          </p>
        ) : (
          <p>
            This and {other} cannot be compared as a whole. {!isWhole && 'The tables have only what both did.'}
          </p>
        )}
        {Math.max(slowness, 1 / slowness) > SAME_SPEED && (
          <p class="quiet">
            This build's machine took {slowness.toFixed(2)} times as long for the same headers. The causes allow for
            that, and the tables do not.
          </p>
        )}
        {doubts.map((doubt) => (
          <p class="quiet">{doubt}</p>
        ))}
      </div>
      <div class="build-lists">
        {moves.map(
          ([part, own]) => own.length > 0 && <MoveTable key={part} part={part} moves={own} isWhole={isWhole} />,
        )}
      </div>
    </>
  );
}

function MoveTable({ part, moves, isWhole }: { part: MovedPart; moves: readonly Move[]; isWhole: boolean }): VNode {
  const title = `${NOUNS[part]}s that moved most${isWhole ? '' : (FOR_ONE[part] ?? '')}`;
  const timeCell = (us?: number): VNode => (
    <td>{us === undefined ? <span class="quiet">unlisted</span> : microsecondsText(us)}</td>
  );
  return (
    <section class="times">
      <h3>{title}</h3>
      <DataTable label={title} headings={[NOUNS[part], 'Change', 'Other', 'This']} of={moves} first={6}>
        {({ name, baseUs, headUs, changeUs }) => (
          <>
            <th scope="row">{part === 'templates' ? <LongName name={name} /> : <PathName path={name} />}</th>
            <td class={`number ${changeUs > 0 ? 'slower' : 'quicker'}`}>{changeText(changeUs)}</td>
            {timeCell(baseUs)}
            {timeCell(headUs)}
          </>
        )}
      </DataTable>
    </section>
  );
}
