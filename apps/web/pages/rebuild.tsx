import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { isUnderWay, progressOf } from '@libs/api/status-wording';
import type { RebuildStatus } from '@libs/replay/rebuilds';
import { messageOf } from '@libs/support/errors';
import { counted } from '@libs/support/wording';
import type { Status } from '../../server/api/status/status.controller';
import { href } from '../data/address';
import { useApi } from '../data/use-load';
import { Some } from '../parts/lists';
import { Ago } from '../parts/result-labels';

/** Sends a maintainer's request. The body is made late, so that a mistake in it shows like a refusal. */
export type Act = (path: string, body?: () => object) => void;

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
  const start = (more: object): void => act('rebuilds', () => ({ rules: parsed(text), ...more }));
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
            confirm('Return to the rules before the last rebuild?') && act('rebuilds', () => ({ rollback: true }))
          }
        >
          Roll back
        </button>
      </p>
    </section>
  );
}

function parsed(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new Error(`The rules are not valid JSON: ${messageOf(error)}`, { cause: error });
  }
}

export function RebuildReport({ rebuild, act }: { rebuild: RebuildStatus; act: Act }): VNode {
  const { id, kind, state, error } = rebuild;
  const preview = useApi<RebuildStatus>(
    kind === 'dry-run' && state === 'done' ? `/api/admin/rebuilds/${id}` : undefined,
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
          {kind !== 'automatic' && <button onClick={() => act(`rebuilds/${id}/cancel`)}>Cancel</button>}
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
                      <a class="test" href={href('/', { suite, test: one.test })}>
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
