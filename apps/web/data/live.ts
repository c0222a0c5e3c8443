import { requestTo } from '@libs/api/requests';
import { authorization } from './api';
import { Store } from './store';

const RECONNECT_MS = 2000;

/** Changes whenever the read models have moved. */
export const progress = new Store<string | undefined>(undefined);
export const isLive = new Store(true);
/** Why the read models may lack the latest uploads, if they may. */
export const staleness = new Store<string | undefined>(undefined);

/** Listens while the page is in sight: a browser has only six connections for all its tabs. Returns the way to stop. */
export function followProgress(): () => void {
  let listening = new AbortController();
  const restart = (): void => {
    listening.abort();
    listening = new AbortController();
    if (!document.hidden) void keepListening(listening.signal);
  };
  restart();
  document.addEventListener('visibilitychange', restart);
  return () => {
    document.removeEventListener('visibilitychange', restart);
    listening.abort();
  };
}

async function keepListening(signal: AbortSignal): Promise<void> {
  while (!signal.aborted) {
    await listen(signal).catch(() => undefined);
    if (!signal.aborted) isLive.set(false);
    await new Promise((done) => setTimeout(done, RECONNECT_MS));
  }
}

/** EventSource cannot send a key. */
async function listen(signal: AbortSignal): Promise<void> {
  const response = await fetch(requestTo('GET /api/events').path, { headers: authorization(), signal });
  if (!response.ok) return;
  isLive.set(true);
  const reader = response.body!.pipeThrough(new TextDecoderStream()).getReader();
  for (let rest = '', next = await reader.read(); !next.done; next = await reader.read()) {
    const lines = (rest + next.value).split('\n');
    rest = lines.pop()!;
    for (const line of lines) if (line.startsWith('data: ')) progress.set(line.slice('data: '.length));
  }
}
