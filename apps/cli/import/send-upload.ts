import type { OutgoingHttpHeaders } from 'node:http';
import type { Processing } from '@libs/domain/events';
import { isObject } from '@libs/domain/json/values';
import { type ApiClient, describe, notResultsDb } from '../api-client';
import { setAsideCause } from '../processing';

/** A refusal of this one upload is returned, so that an import can go on with the rest. */
export async function sendUpload(
  client: ApiClient,
  body: Buffer,
  headers?: OutgoingHttpHeaders,
): Promise<{ processing: Processing } | { error: string }> {
  const reply = await client.send({ method: 'POST', path: '/api/upload', body, headers });
  if (!isObject(reply.body) && reply.status !== 413) throw notResultsDb(reply);
  if (reply.status !== 200) return { error: describe(reply) };
  const { processing = {} } = reply.body as { processing?: Processing };
  const error = setAsideCause(processing);
  return error ? { error } : { processing };
}
