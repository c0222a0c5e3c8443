import { isUtf8 } from 'node:buffer';
import type { OutgoingHttpHeaders } from 'node:http';
import { requestTo } from '@libs/api/requests';
import type { Processing } from '@libs/domain/events';
import { repairJson } from '@libs/reports/json/repair-json';
import { isObject } from '@libs/support/json/values';
import { type ApiClient, describe, notResultsDb } from '../api-client';
import { setAsideCause } from '../processing';

type Outcome = { processing: Processing } | { error: string };

/** A refusal of this one upload is returned, so that an import can go on with the rest. */
export async function sendUpload(client: ApiClient, body: Buffer, headers?: OutgoingHttpHeaders): Promise<Outcome> {
  const request = requestTo('POST /api/upload', { content: body });
  const reply = await client.send({ ...request, headers });
  if (!isObject(reply.body) && reply.status !== 413) throw notResultsDb(reply);
  if (reply.status !== 200) return { error: describe(reply) };
  const { processing = {} } = reply.body as Partial<NonNullable<typeof request.answer>>;
  const error = setAsideCause(processing);
  return error ? { error } : { processing };
}

/** The server takes only strict JSON, so a refused upload gets a second try if it has slips to mend. */
export async function sendMendedIfNeeded(
  client: ApiClient,
  body: Buffer,
  headers: OutgoingHttpHeaders,
): Promise<Outcome & { repairs?: string }> {
  const outcome = await sendUpload(client, body, headers);
  const repairs = new Set<string>();
  // Mending decodes the text, which would hide bytes that are not UTF-8.
  const mended = 'error' in outcome && isUtf8(body) && repairJson(body, (repair) => repairs.add(repair));
  return mended ? { ...(await sendUpload(client, mended, headers)), repairs: [...repairs].join('. ') } : outcome;
}
