import type { ApiRequest } from '@libs/api/requests';
import { isObject } from '@libs/support/json/values';
import { Store } from './store';

const KEY_ITEM = 'resultsdb key';

/** The status is 0 if no answer came. */
export class ApiError extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

/** A browser may be set to refuse all storage. The key then lasts as long as the page. */
function withStorage<T>(work: (storage: Storage) => T): T | undefined {
  try {
    return work(localStorage);
  } catch {
    return undefined;
  }
}

export const accessKey = new Store(withStorage((storage) => storage.getItem(KEY_ITEM)) ?? '');
accessKey.subscribe(() =>
  withStorage((storage) =>
    accessKey.value ? storage.setItem(KEY_ITEM, accessKey.value) : storage.removeItem(KEY_ITEM),
  ),
);

export function authorization(): Record<string, string> {
  // A header holds bytes, not text.
  return accessKey.value
    ? { authorization: `Bearer ${String.fromCharCode(...new TextEncoder().encode(accessKey.value))}` }
    : {};
}

export async function api<Answer>({ method, path, json }: ApiRequest<Answer>, signal?: AbortSignal): Promise<Answer> {
  const response = await fetch(path, { method, body: json, headers: authorization(), signal }).catch(() => undefined);
  const body: unknown = await response?.json().catch(() => undefined);
  if (response?.ok && body !== undefined) return body as Answer;
  if (!response || response.ok) throw new ApiError(0, 'The server cannot be reached');
  throw new ApiError(
    response.status,
    isObject(body) ? String(body.description) : `The server answered ${response.status}`,
  );
}
