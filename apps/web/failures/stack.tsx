import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { requestTo } from '@libs/api/requests';
import type { Configuration } from '@libs/domain/configurations/configuration';
import { queryOfRun } from '@libs/domain/uploads/run-address';
import { firstLine } from '@libs/support/wording';
import { useScope } from '../data/scope';
import { useApi } from '../data/use-load';
import { Loaded } from '../parts/states';

interface StackProps {
  suite: string;
  test: string;
  configuration: Configuration;
  result: { uuid: number; start_time: number; message?: string; has_log?: boolean };
}

/** A result's whole message and log, fetched when it is opened. Nothing, if its first line is all there is. */
export function Stack({ suite, test, configuration, result }: StackProps): VNode | null {
  const { uuid, start_time, message = '', has_log } = result;
  const query = { ...useScope().asked, ...queryOfRun(configuration, uuid, start_time), recent: false };
  const [isOpen, setOpen] = useState(false);
  const request = requestTo('GET /api/logs/:suite/:test', { path: { suite, test }, query });
  const logs = useApi(isOpen && has_log ? request : undefined, { isFixed: true });
  if (!has_log && firstLine(message) === message) return null;
  const shown = (log: string | undefined): VNode => (
    <pre tabIndex={0}>
      {log?.includes(firstLine(message)) ? log : [message, log].filter(Boolean).join('\n\n') || 'The log is gone.'}
    </pre>
  );
  return (
    <details class="stack" onToggle={(event) => setOpen(event.currentTarget.open)}>
      <summary>{has_log ? 'Stack and output' : 'Whole message'}</summary>
      {isOpen && (has_log ? <Loaded of={logs}>{([group]) => shown(group?.results[0]?.log)}</Loaded> : shown(undefined))}
    </details>
  );
}
