import { setTimeout as sleep } from 'node:timers/promises';
import type { RebuildStatus } from '@libs/api/rebuilds';
import { requestTo } from '@libs/api/requests';
import { isUnderWay, progressOf } from '@libs/api/status-wording';
import type { ApiClient } from '../api-client';
import { ProgressBar } from '../progress-bar';
import { printProblem } from '../terminal';

const POLL_MS = 100;
/** How often progress is told where there is no terminal to draw a bar on. */
const LINE_EVERY_MS = 5000;

/** Shows a rebuild's progress until it has ended. The client's retries carry it over a restart of the server. */
export async function watchRebuild(client: ApiClient, started: RebuildStatus): Promise<RebuildStatus> {
  const bar = new ProgressBar();
  let toldAt = performance.now();
  let status = started;
  try {
    while (isUnderWay(status)) {
      bar.show(status.progress ?? 0, progressOf(status));
      if (!bar.isShown && performance.now() - toldAt > LINE_EVERY_MS) {
        printProblem(`Rebuild ${status.id}: ${progressOf(status)}`);
        toldAt = performance.now();
      }
      await sleep(POLL_MS);
      status = await client.call(requestTo('GET /api/admin/rebuilds/:id', { path: { id: status.id } }));
    }
    return status;
  } finally {
    bar.stop();
  }
}
