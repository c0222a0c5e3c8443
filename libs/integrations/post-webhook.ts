import { createHmac } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import type { AlertMessage } from '@libs/domain/alerts/alert';
import { slackMessageOf } from '@libs/domain/alerts/slack-message';
import type { Webhook } from '@libs/domain/alerts/webhook';
import { explainError, sentencesOf, through } from '@libs/network/connection-errors';
import { openRequest } from '@libs/network/open-request';
import { proxyFor } from '@libs/network/proxy-settings';

const TIMEOUT_MS = 10_000;
/** With these a receiver may mean just the one message. */
const REFUSALS = [400, 413, 422];

export interface PostFailure {
  /** It has no part of the address, and nothing that the receiver wrote. */
  cause: string;
  isRefusal?: boolean;
  retryAfterSeconds?: number;
}

/** Returns why the receiver has not taken the message, if it has not. It follows no redirect. */
export async function postWebhook(
  { url, format, secret }: Webhook,
  message: AlertMessage,
  signal?: AbortSignal,
): Promise<PostFailure | undefined> {
  const body = Buffer.from(JSON.stringify(format === 'slack' ? slackMessageOf(message) : message));
  const headers = {
    'content-type': 'application/json',
    'content-length': body.length,
    'user-agent': 'resultsdb',
    ...(secret && { 'x-resultsdb-signature': `sha256=${createHmac('sha256', secret).update(body).digest('hex')}` }),
  };
  const target = new URL(url);
  const proxy = proxyFor(target, process.env);
  const deadline = AbortSignal.timeout(TIMEOUT_MS);
  try {
    const options = { method: 'POST', headers, signal: signal ? AbortSignal.any([signal, deadline]) : deadline };
    const response = await new Promise<IncomingMessage>((answered, failed) =>
      openRequest(target, options, proxy).on('response', answered).on('error', failed).end(body),
    );
    // Only the status counts, and a body may never end.
    response.destroy();
    return failureOf(response);
  } catch (error) {
    const why = deadline.aborted
      ? `no answer in ${TIMEOUT_MS / 1000} s`
      : sentencesOf(explainError(error, target, proxy));
    return { cause: `it cannot be reached${through(proxy)}: ${why.replaceAll(target.hostname, 'its host')}` };
  }
}

function failureOf({ statusCode: status = 0, headers }: IncomingMessage): PostFailure | undefined {
  if (status >= 200 && status < 300) return undefined;
  return {
    cause: `it answered ${status}${status >= 300 && status < 400 ? ', and redirects are not followed' : ''}`,
    isRefusal: REFUSALS.includes(status),
    retryAfterSeconds: Number(headers['retry-after']) || undefined,
  };
}
