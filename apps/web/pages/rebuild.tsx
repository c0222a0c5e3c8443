import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { RebuildStatus } from '@libs/api/rebuilds';
import { type ApiRequest, href, requestTo } from '@libs/api/requests';
import type { Status } from '@libs/api/status';
import { isUnderWay, progressOf } from '@libs/api/status-wording';
import type { Rules } from '@libs/domain/classification/rules';
import { messageOf } from '@libs/support/errors';
import { counted } from '@libs/support/wording';
import { useApi } from '../data/use-load';
import { Some } from '../parts/lists';
import { Ago } from '../parts/result-labels';

/** Sends a maintainer's request. It is made late, so that a mistake in it shows like a refusal. */
export type Act = (requestOf: () => ApiRequest) => void;

const KINDS_OF_JOB = { rebuild: 'Rebuild', automatic: 'Automatic rebuild', rollback: 'Rollback', 'dry-run': 'Preview' };

export function RulesEditor({
  rules: { id, ...rules },
  isBusy,
  act,
}: {
  rules: NonNullable<Status['rules']>;
  isBusy: boolean;
  act: Act;
}): VNode {
  const [text, setText] = useState(
    `{\n${Object.entries(rules)
      .map(([key, value]) => `  "${key}": ${JSON.stringify(value)}`)
      .join(',\n')}\n}`,
  );
  const start = (more: { dry_run?: true }): void =>
    act(() => requestTo('POST /api/admin/rebuilds', { body: { rules: parsed(text), ...more } }));
  return (
    <section>
      <h2>Rules and rebuilds</h2>
      <label>
        The classification rules ({id} are live). A rebuild applies them to every run, with no downtime.
        <textarea rows={8} spellcheck={false} value={text} onInput={(event) => setText(event.currentTarget.value)} />
      </label>
      <p class="row">
        <button class="primary" disabled={isBusy} onClick={() => start({ dry_run: true })}>
          Preview
        </button>
        <button disabled={isBusy} onClick={() => confirm('Rebuild under these rules?') && start({})}>
          Rebuild
        </button>
        <button
          disabled={isBusy}
          onClick={() =>
            confirm('Return to the rules before the last rebuild?') &&
            act(() => requestTo('POST /api/admin/rebuilds', { body: { rollback: true } }))
          }
        >
          Roll back
        </button>
      </p>
    </section>
  );
}

/** The server checks them. */
function parsed(text: string): Partial<Rules> {
  try {
    return JSON.parse(text) as Partial<Rules>;
  } catch (error) {
    throw new Error(`The rules are not valid JSON: ${messageOf(error)}`, { cause: error });
  }
}

export function RebuildReport({ rebuild, act }: { rebuild: RebuildStatus; act: Act }): VNode {
  const { id, kind, state, error } = rebuild;
  const preview = useApi(
    kind === 'dry-run' && state === 'done' ? requestTo('GET /api/admin/rebuilds/:id', { path: { id } }) : undefined,
  );
  return (
    <div class="card">
      <header class="row">
        <h3 aria-live="polite">
          {KINDS_OF_JOB[kind]}: {state}
        </h3>
        <span class="quiet">
          <Ago seconds={rebuild.requested_at} />
        </span>
      </header>
      {isUnderWay(rebuild) && (
        <p class="row">
          <progress value={rebuild.progress ?? 0} aria-label="Progress" /> {progressOf(rebuild)}
          {kind !== 'automatic' && (
            <button onClick={() => act(() => requestTo('POST /api/admin/rebuilds/:id/cancel', { path: { id } }))}>
              Cancel
            </button>
          )}
        </p>
      )}
      {error && <p class="problem">{error}</p>}
      {preview.data?.difference?.map(({ suite, runs, runs_changed, start_failing, stop_failing }) => (
        <>
          <p>
            <strong>{suite}:</strong> {runs_changed.toLocaleString('en')} of {counted(runs, 'run')} would change their
            counts.
          </p>
          {(
            [
              ['start', start_failing],
              ['stop', stop_failing],
            ] as const
          )
            .filter(([, { count }]) => count > 0)
            .map(([verb, { count, tests }]) => (
              <div class="change">
                <span class={`badge ${verb === 'start' ? 'red' : 'green'}`}>
                  Would {verb} failing: {count.toLocaleString('en')}
                </span>
                <Some of={tests} first={6}>
                  {(one) => (
                    <>
                      {/* It may be any project's, so the test's page picks. */}
                      <a class="test" href={href('/test', { suite, test: one.test })}>
                        {one.test}
                      </a>{' '}
                      <span class="quiet">in {counted(one.runs, 'run')}</span>
                    </>
                  )}
                </Some>
              </div>
            ))}
        </>
      ))}
    </div>
  );
}
