import type { VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import { requestTo } from '@libs/api/requests';
import { staleness } from '../data/live';
import { useApi } from '../data/use-load';

/** It must ask, since stalled read models send no news. */
const POLL_MS = 5000;

export function StaleNotice(): VNode | null {
  const stale = useApi(requestTo('GET /api/freshness'), { everyMs: POLL_MS }).data?.stale;
  useEffect(() => staleness.set(stale), [stale]);
  return stale ? (
    <p class="problem" role="alert">
      This may be out of date. {stale}
    </p>
  ) : null;
}
