import { useLayoutEffect, useState } from 'preact/hooks';
import type { ApiRequest } from '@libs/api/requests';
import { messageOf } from '@libs/support/errors';
import { accessKey, api, ApiError } from './api';
import { progress } from './live';
import { useStore } from './store';

export interface Loading<Data> {
  data?: Data;
  /** Beside the data, if only a refresh failed. */
  error?: ApiError;
  reload: () => void;
}

const RETRY_MS = 2000;
/** A busy server moves all the time, so a page rests between loads, and the longer the more its load cost. */
const REST = { leastMs: 1000, timesTheLoad: 10 };

export const isPassing = ({ status }: ApiError): boolean => status === 0 || status >= 502;

export interface LoadOptions {
  /** Load again this often, as well as when the read models move. */
  everyMs?: number;
  /** Show the last key's data until this one's has come. */
  keepsOld?: boolean;
  /** It is large and does not change, so load it only once. */
  isFixed?: boolean;
  /** It is costly and changes slowly, so rest at least this long after it has loaded. */
  leastRestMs?: number;
}

/** Loads whenever the key changes, and keeps the result fresh. Without a key it loads nothing. */
export function useLoad<Data>(
  key: string | undefined,
  load: (signal: AbortSignal) => Promise<Data>,
  { everyMs, keepsOld, isFixed, leastRestMs = REST.leastMs }: LoadOptions = {},
): Loading<Data> {
  const [state, setState] = useState<{ key?: string; data?: Data; error?: ApiError }>({});
  const [attempt, setAttempt] = useState(0);
  const secret = useStore(accessKey);

  useLayoutEffect(() => {
    if (key === undefined) return undefined;
    const stop = new AbortController();
    const { signal } = stop;
    void (async () => {
      while (!signal.aborted) {
        const [seen, started] = [progress.value, performance.now()];
        let againMs = everyMs;
        try {
          const data = await load(signal);
          if (!signal.aborted) setState({ key, data });
          if (isFixed) return;
        } catch (thrown) {
          const error = thrown instanceof ApiError ? thrown : new ApiError(500, messageOf(thrown));
          if (!signal.aborted)
            setState((old) => ({ key, error, data: old.key === key && isPassing(error) ? old.data : undefined }));
          if (isPassing(error)) againMs = RETRY_MS;
        }
        const restMs = againMs ?? Math.max(leastRestMs, REST.timesTheLoad * (performance.now() - started));
        await new Promise((done) => setTimeout(done, restMs));
        if (againMs === undefined && progress.value === seen) await nextProgress(signal);
      }
    })();
    return () => stop.abort();
  }, [key, attempt, secret, everyMs]);

  const isCurrent = key !== undefined && (state.key === key || keepsOld);
  return { ...(isCurrent && { data: state.data, error: state.error }), reload: () => setAttempt((count) => count + 1) };
}

export function useApi<Data>(request: ApiRequest<Data> | undefined, options?: LoadOptions): Loading<Data> {
  return useLoad(request?.path, (signal) => api(request!, signal), options);
}

function nextProgress(signal: AbortSignal): Promise<void> {
  return new Promise((done) => {
    const end = (): void => {
      unsubscribe();
      signal.removeEventListener('abort', end);
      done();
    };
    const unsubscribe = progress.subscribe(end);
    signal.addEventListener('abort', end);
    if (signal.aborted) end();
  });
}
