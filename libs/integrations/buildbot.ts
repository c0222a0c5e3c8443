import { type BuildbotKind, buildbotPage } from '@libs/domain/uploads/ci-links';
import { Unavailable } from '@libs/support/errors';
import { isObject } from '@libs/support/json/values';
import { getJson } from './http';

/** The page of each builder or worker of a master, by its name. */
export async function buildbotPages(
  masterUrl: string,
  kind: BuildbotKind,
  signal: AbortSignal,
): Promise<Map<string, string>> {
  const { status, body } = await getJson(masterUrl, `api/v2/${kind}s?field=name&field=${kind}id`, {}, signal);
  const list = isObject(body) && body[`${kind}s`];
  if (status !== 200 || !Array.isArray(list))
    throw new Unavailable(`${masterUrl} answered ${status}, with no list of ${kind}s`);
  const known = list.filter(isObject).filter((entry) => Number.isSafeInteger(entry[`${kind}id`]));
  return new Map(
    known.map((entry) => [String(entry.name), buildbotPage(masterUrl, kind, entry[`${kind}id`] as number)]),
  );
}
