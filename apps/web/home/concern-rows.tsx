import type { ComponentChildren, VNode } from 'preact';
import type { FailureGroup } from '@libs/analysis/clusters/group-failures';
import type { FoundOutage, Regression, Suspects } from '@libs/api/analysis';
import type { BuildFailure } from '@libs/api/builds';
import type { PerformanceChange } from '@libs/api/measurements';
import type { ListedQuarantine } from '@libs/api/quarantine';
import { secondsOfUuid } from '@libs/domain/commits/commit';
import { configurationText, exactQuery } from '@libs/domain/configurations/configuration';
import { seriesName } from '@libs/domain/measurements/measurement';
import { changeText } from '@libs/domain/measurements/measurement-text';
import { sortedDistinct } from '@libs/support/text-order';
import { counted, firstLine } from '@libs/support/wording';
import { BOT_KEYS, picked, useQuery } from '../data/address';
import { type Links, useLinks } from '../data/links';
import { CommitLine } from '../parts/commit-links';
import { regressionTitle } from '../parts/regression-card';
import { Ago, Message } from '../parts/result-labels';
import type { Standing } from './standing';

const NAMED = 2;

interface RowProps {
  kind: string;
  tone: 'red' | 'amber' | 'grey';
  title: string;
  /** Where to act on it. The page's filters are kept. */
  to: Parameters<Links['pageLink']>;
  since?: number;
  /** What is known of who or what is to blame. */
  aside?: ComponentChildren;
  children?: ComponentChildren;
}

function Row({ kind, tone, title, to: [path, values], since, aside, children }: RowProps): VNode {
  const link = useLinks().pageLink(path, { ...picked(useQuery(), BOT_KEYS), ...values });
  return (
    <li class="concern">
      <span class={`badge ${tone}`}>{kind}</span>
      <div>
        <a class="title" href={link}>
          {title}
        </a>{' '}
        {since !== undefined && (
          <span class="quiet nowrap">
            <Ago seconds={since} />
          </span>
        )}
        {children}
      </div>
      {aside && <div>{aside}</div>}
    </li>
  );
}

/** A commit is named only if there can be no other. */
function Blame({ of, noun = 'suspect' }: { of: Suspects; noun?: string }): VNode {
  const { commits, more_commits, may_miss_commits, unregistered_commits = [] } = of;
  const count = commits.length + unregistered_commits.length;
  return (
    <>
      <div class="quiet">
        {more_commits && 'Over '}
        {counted(count, noun)}
        {may_miss_commits && ', and some may be missing'}
      </div>
      {count === commits.length &&
        count <= NAMED &&
        commits.toReversed().map((commit) => (
          <div>
            <CommitLine commit={commit} />
          </div>
        ))}
    </>
  );
}

function Tests({
  of,
  quarantined,
}: {
  of: readonly { suite: string; test: string }[];
  quarantined?: ReadonlySet<string>;
}): VNode {
  const { testLink } = useLinks();
  return (
    <div class="quiet">
      {of.slice(0, NAMED).map(({ suite, test }, at) => (
        <>
          {at > 0 && ', '}
          <a class="test" href={testLink(suite, test)}>
            {test}
          </a>
          {quarantined?.has(test) && ' (in quarantine)'}
        </>
      ))}
      {of.length > NAMED && ` and ${(of.length - NAMED).toLocaleString('en')} more`}
    </div>
  );
}

export function OutageRow({ suite, outage }: { suite: string; outage: FoundOutage }): VNode {
  const { tests, runs, cause } = outage;
  return (
    <Row
      kind="Outage"
      tone="red"
      title={`An outage of ${suite} took down ${counted(tests, 'test')} in ${counted(runs, 'run')}`}
      to={['/regressions', { suite }]}
      since={outage.start_time}
      aside={cause !== 'environment' && <Blame of={outage} noun={cause === 'commit' ? 'suspect' : 'possible cause'} />}
    >
      <Message text={firstLine(outage.message)} />
      <div class="quiet">{outage.reason}</div>
    </Row>
  );
}

interface OfSuite {
  suite: string;
  quarantined: ReadonlySet<string>;
}

export function RegressionRow({ suite, regression, quarantined }: OfSuite & { regression: Regression }): VNode {
  const gone = new Set([...regression.fixed_tests, ...regression.removed_tests]);
  const tests = regression.tests.filter((test) => !gone.has(test));
  return (
    <Row
      kind={regression.kind === 'flaky' ? 'Now flaky' : 'Regression'}
      tone={regression.kind === 'flaky' ? 'amber' : 'red'}
      title={regressionTitle(suite, regression) + (gone.size > 0 ? `, ${gone.size} since fixed or removed` : '')}
      to={['/regressions', { suite, test: tests[0] }]}
      since={secondsOfUuid(regression.bad_uuid)}
      aside={
        regression.unchanged ? (
          <span class="quiet">It began with no change in the code</span>
        ) : (
          <Blame of={regression} />
        )
      }
    >
      <Message text={firstLine(regression.message)} />
      <Tests of={tests.map((test) => ({ suite, test }))} quarantined={quarantined} />
    </Row>
  );
}

export function FailureRow({ suite, group, quarantined }: OfSuite & { group: FailureGroup<BuildFailure> }): VNode {
  const tests = sortedDistinct(group.failures.map(({ test }) => test));
  const isExcused = tests.every((test) => quarantined.has(test));
  return (
    <Row
      kind={isExcused ? 'Quarantined' : 'Failure'}
      tone={isExcused ? 'grey' : 'red'}
      title={`${counted(tests.length, 'test')} of ${suite} failed in the latest runs`}
      to={['/investigate', { suite }]}
      aside={<span class="quiet">In no open regression</span>}
    >
      {!group.no_message && <Message text={group.title} />}
      <Tests of={tests.map((test) => ({ suite, test }))} quarantined={quarantined} />
    </Row>
  );
}

/** The standings are those of one configuration. */
export function SilenceRow({ standings }: { standings: readonly Standing[] }): VNode {
  const { configuration } = standings[0]!;
  const isRetired = standings.every(({ retired }) => retired);
  return (
    <Row
      kind="Silent"
      tone="amber"
      title={`${configurationText(configuration)} has gone silent on ${standings.map(({ suite }) => suite).join(', ')}`}
      to={['/suites', exactQuery(configuration)]}
      since={Math.max(...standings.map(({ lastRun }) => lastRun))}
      aside={<span class="quiet">It has paused far longer than it usually does{isRetired && ', and is retired'}</span>}
    />
  );
}

/** The changes all came with one commit. */
export function ChangeRow({
  suite,
  changes,
  isBuild,
}: {
  suite: string;
  changes: readonly PerformanceChange[];
  isBuild: boolean;
}): VNode {
  const worst = changes.reduce((a, b) => (Math.abs(b.change) > Math.abs(a.change) ? b : a));
  const count = new Set(changes.map(seriesName)).size;
  return (
    <Row
      kind={isBuild ? 'Build' : 'Benchmark'}
      tone="amber"
      title={isBuild ? `The build of ${suite} got slower` : `${counted(count, 'benchmark')} of ${suite} got worse`}
      to={
        isBuild
          ? ['/build', { suite, ...exactQuery(worst.configuration), uuid: worst.bad_uuid }]
          : ['/performance', { suite }]
      }
      since={secondsOfUuid(worst.bad_uuid)}
      aside={<Blame of={worst} />}
    >
      <div class="quiet">
        <span class="test">{seriesName(worst)}</span> {changeText(worst.change)}
        {count > 1 && `, and ${count - 1} more`}
      </div>
    </Row>
  );
}

/** They have all expired, or can all be released. */
export function QuarantineRow({ quarantines }: { quarantines: readonly ListedQuarantine[] }): VNode {
  const tests = counted(quarantines.length, 'test');
  const { expired } = quarantines[0]!;
  return (
    <Row
      kind="Quarantine"
      tone={expired ? 'amber' : 'grey'}
      title={expired ? `The quarantine of ${tests} has expired` : `${tests} can be released from quarantine`}
      to={['/quarantine']}
      aside={<span class="quiet">{expired ? 'A failure now fails the gate again' : 'Steady for long enough'}</span>}
    >
      <Tests of={quarantines} />
    </Row>
  );
}
