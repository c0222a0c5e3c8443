import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { configurationText } from '@libs/domain/configurations/configuration';
import { counted, firstLine } from '@libs/support/wording';
import { useLinks } from '../data/links';
import { Some, useFirst } from '../parts/lists';
import { QuarantineForm, QuarantineNote } from '../parts/quarantine-form';
import { Message, Recent } from '../parts/result-labels';
import { causesOf, type PlacedFailure, standingOf, STANDINGS } from './failure-causes';
import { Stack } from './stack';

interface FailureActions {
  mayTriage: boolean;
  /** A quarantine has begun or ended. */
  onChange: () => void;
  /** The failures are of several jobs, so each names its own. */
  namesJobs?: boolean;
}

/** Failures by cause, each with its verdict, its history, its stack and the way to overrule it. */
export function FailureList({ failures, ...actions }: FailureActions & { failures: readonly PlacedFailure[] }): VNode {
  const [causes, more] = useFirst(
    useMemo(() => causesOf(failures), [failures]),
    10,
  );
  return (
    <>
      {causes.map(({ id, title, tests }) => (
        <section key={id} class="card cause">
          <header class="row">
            <h3 class="test">{title}</h3>
            <span class="quiet">{counted(tests.length, 'test')}</span>
          </header>
          <Some of={tests} first={5} class="failed-tests">
            {(own) => <FailedTest key={`${own[0]!.suite} ${own[0]!.test}`} failures={own} title={title} {...actions} />}
          </Some>
        </section>
      ))}
      {more && <p>{more}</p>}
    </>
  );
}

function FailedTest({
  failures,
  title,
  mayTriage,
  onChange,
  namesJobs,
}: FailureActions & { failures: PlacedFailure[]; title: string }): VNode {
  const { testLink, oneRunLink } = useLinks();
  const worst = failures[0]!;
  const { suite, test, quarantine, actual } = worst;
  const standing = STANDINGS[standingOf(worst)];
  const message = firstLine(worst.message);
  return (
    <div class="failed-test">
      <div>
        <p class="row">
          <span class={`badge ${standing.tone}`}>{standing.title}</span>
          <a class="test" href={testLink(suite, test)}>
            {test}
          </a>
          {actual !== 'FAIL' && <span class="quiet code">{actual}</span>}
        </p>
        {!title.startsWith(message) && <Message text={message} />}
        {quarantine && (
          <p>
            <QuarantineNote quarantine={quarantine} />
          </p>
        )}
        {!worst.superseded && <p class="quiet">{worst.reason}</p>}
        {namesJobs && (
          <Some of={failures} first={3} class="chips">
            {(failure) => (
              <a class="chip" href={oneRunLink(suite, failure.ranOn, failure)}>
                {suite} on {configurationText(failure.ranOn)}
              </a>
            )}
          </Some>
        )}
      </div>
      <HistoryOnTarget failure={worst} />
      <div class="row actions">
        <Stack suite={suite} test={test} configuration={worst.ranOn} result={worst} />
        <QuarantineForm suite={suite} test={test} quarantine={quarantine} mayTriage={mayTriage} onChange={onChange} />
      </div>
    </div>
  );
}

function HistoryOnTarget({ failure: { suite, test, target, recent } }: { failure: PlacedFailure }): VNode {
  const { testLink } = useLinks();
  if (!target || !recent) return <p class="quiet history">No earlier result{target && ` on ${target}`}</p>;
  return (
    <div class="history">
      <Recent letters={recent} />
      <a class="quiet" href={testLink(suite, test, { branch: target })}>
        On {target}: failed {recent.replaceAll('.', '').length} of {counted(recent.length, 'run')}
      </a>
    </div>
  );
}
