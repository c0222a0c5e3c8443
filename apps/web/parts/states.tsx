import type { ComponentChildren, VNode } from 'preact';
import { href, type QueryValues } from '@libs/api/requests';
import { picked, useQuery } from '../data/address';
import type { ApiError } from '../data/api';
import { useScope } from '../data/scope';
import { isPassing, type Loading } from '../data/use-load';
import { KeyForm } from './key-form';

/** Shows data once it has come, and until then what is going on. */
export function Loaded<Data>({
  of: { data, error, reload },
  children,
}: {
  of: Loading<Data>;
  children: (data: Data) => ComponentChildren;
}): VNode {
  const cleared = useClearedLink();
  if (data !== undefined) return <>{children(data)}</>;
  if (!error)
    return (
      <p class="loading" role="status">
        Loading…
      </p>
    );
  return (
    <div class="problem" role="alert">
      <p>
        <strong>{error.message}.</strong> {adviceFor(error)}
      </p>
      {error.status === 401 || error.status === 403 ? (
        <KeyForm label="Key" />
      ) : (
        <p class="row">
          <button onClick={reload}>Try again</button>
          {location.search && <a href={cleared}>Clear the filters</a>}
        </p>
      )}
    </div>
  );
}

/** This page without its filters. It stays in its project, if there is such a one. */
function useClearedLink(kept?: QueryValues): string {
  const { project, chosen } = useScope();
  return href(location.pathname, { project: project && chosen.project, ...kept });
}

function adviceFor(error: ApiError): string {
  if (isPassing(error)) return 'This page keeps trying.';
  if (error.status === 401 || error.status === 403) return 'Enter another key.';
  return error.status < 500 ? 'Change the filters, or check the address.' : "Tell the server's maintainers.";
}

export function Empty({ title, children }: { title: string; children: ComponentChildren }): VNode {
  return (
    <p class="empty">
      <strong>{title}.</strong> {children}
    </p>
  );
}

export function NoRuns(): VNode {
  const query = useQuery();
  const cleared = useClearedLink(query.has('test') ? picked(query, ['suite', 'test']) : {});
  return (
    <Empty title="No run matches">
      Widen the filters, or <a href={cleared}>clear them</a>.
    </Empty>
  );
}
