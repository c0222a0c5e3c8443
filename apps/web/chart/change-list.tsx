import type { VNode } from 'preact';
import type { PerformanceChange } from '@libs/api/measurements';
import type { QueryValues } from '@libs/api/requests';
import { secondsOfUuid } from '@libs/domain/commits/commit';
import { configurationText } from '@libs/domain/configurations/configuration';
import { seriesName } from '@libs/domain/measurements/measurement';
import { changeText, valueText } from '@libs/domain/measurements/measurement-text';
import { groupedBy } from '@libs/support/collections';
import { counted } from '@libs/support/wording';
import { useLinks } from '../data/links';
import { type CommitAt, useCommits } from '../data/use-commits';
import { CommitLink } from '../parts/commit-links';
import { Heading } from '../parts/heading';
import { Some, useFirst } from '../parts/lists';
import { Ago } from '../parts/result-labels';
import { SuspectList } from '../parts/suspect-list';

/** What the address of a change's chart has, beside the suite. */
export type ChartOf = (change: PerformanceChange) => QueryValues;

interface ListProps {
  suite: string;
  changes: readonly PerformanceChange[];
  chartOf?: ChartOf;
}

const seriesChartOf: ChartOf = ({ test, metric }) => ({ test, metric });

/** A card for each range of commits. */
export function ChangeList({ suite, changes, chartOf = seriesChartOf }: ListProps): VNode {
  const ranges = groupedBy(changes, ({ good_uuid, bad_uuid }) => `${good_uuid} ${bad_uuid}`);
  const [shown, more] = useFirst(ranges, 20);
  const commitAt = useCommits(shown.flatMap(([first]) => [first!.good_uuid, first!.bad_uuid]));
  return (
    <>
      {shown.map((own) => (
        <ChangeCard
          key={`${own[0]!.good_uuid} ${own[0]!.bad_uuid}`}
          suite={suite}
          changes={own}
          chartOf={chartOf}
          commitAt={commitAt}
        />
      ))}
      {more && <p>{more}</p>}
    </>
  );
}

function ChangeCard({ suite, changes, chartOf, commitAt }: Required<ListProps> & { commitAt: CommitAt }): VNode {
  const first = changes[0]!;
  return (
    <article class="card performance-change">
      <header class="row">
        <Heading level={3}>
          {counted(changes.length, 'change')} in {suite}
        </Heading>
        <span class="quiet">
          <Ago seconds={secondsOfUuid(first.bad_uuid)} />
        </span>
      </header>
      <div class="halves">
        <Some of={changes} first={6}>
          {(change) => <ChangeLine chart={{ suite, ...chartOf(change) }} change={change} />}
        </Some>
        <div>
          <SuspectList of={first}>
            Last before: <CommitLink commit={commitAt(first.good_uuid)} />, first after:{' '}
            <CommitLink commit={commitAt(first.bad_uuid)} />
          </SuspectList>
        </div>
      </div>
    </article>
  );
}

function ChangeLine({ chart, change }: { chart: QueryValues; change: PerformanceChange }): VNode {
  const { unit, kind, status, reason, before, after, configuration } = change;
  const { pageLink } = useLinks();
  const tone = status !== 'open' ? 'grey' : kind === 'regression' ? 'red' : 'green';
  return (
    <>
      <span class={`badge ${tone}`}>
        {changeText(change.change)} {kind}
      </span>{' '}
      <a class="test" href={pageLink('/chart', chart)}>
        {seriesName(change)}
      </a>{' '}
      <span class="quiet">
        {valueText(before, unit)} to {valueText(after, unit)}, on {configurationText(configuration)}
        {status === 'recovered' && ', since undone'}
        {status === 'accepted' && `, accepted: ${reason}`}
      </span>
    </>
  );
}
