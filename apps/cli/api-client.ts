import type { IncomingMessage, OutgoingHttpHeaders } from 'node:http';
import type { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { type Command, Option } from 'commander';
import type { ApiRequest } from '@libs/api/requests';
import {
  explainError,
  explainPage,
  type Explanation,
  sentencesOf,
  through,
  TunnelRefused,
} from '@libs/network/connection-errors';
import { openRequest } from '@libs/network/open-request';
import { type Proxy, proxyFor } from '@libs/network/proxy-settings';
import { codeOf, InvalidInput, Unavailable } from '@libs/support/errors';
import { isObject, parseOrUndefined } from '@libs/support/json/values';

export interface ClientOptions {
  server: string;
  json?: boolean;
}

export function withClientOptions(command: Command): Command {
  return command
    .addOption(new Option('--server <url>', 'the server').env('RESULTSDB_SERVER').default('http://127.0.0.1:5000'))
    .option('--json', 'print the result as JSON')
    .addHelpText('after', '\nThe key, if the server needs one, is read from RESULTS_SERVER_API_KEY.');
}

export interface Reply {
  status: number;
  /** Undefined when the answer is not JSON. */
  body: unknown;
  /** In place of `body`, for a download that succeeded. */
  stream?: IncomingMessage;
}

interface ClientRequest<Answer = unknown> extends ApiRequest<Answer> {
  headers?: OutgoingHttpHeaders;
  isDownload?: boolean;
}

const isPassing = (status: number): boolean => status === 429 || status === 408 || (status >= 500 && status !== 501);
const RETRY_DELAYS_MS = [250, 500, 1000, 2000, 4000, 8000, 15_000];
const QUICK_RETRIES = 3;
const LONGEST_RETRY_AFTER_MS = 60_000;
const SILENCE_MS = 5 * 60_000;
const TOO_LARGE_FOR_PROXY =
  'A proxy before the server refused the body as too large (413). Raise its limit, which in nginx is client_max_body_size';

/** The server needs a key, and none is set. */
export class NoKey extends InvalidInput {}

export class ApiClient {
  private readonly base: URL;
  private readonly key?: string;
  private readonly proxy?: Proxy;
  /** The server and the way to it, for messages. */
  private readonly route: string;
  private hasAnswered = false;

  /** `names` says where the address came from, and which variable holds the key. */
  constructor(
    server: string,
    private readonly names = { address: '--server', key: 'RESULTS_SERVER_API_KEY' },
  ) {
    if (!/^https?:\/\//i.test(server) || !URL.canParse(server)) {
      throw new InvalidInput(`${names.address} must be an address such as http://127.0.0.1:5000`);
    }
    this.base = new URL(server.replace(/\/*$/, '/'));
    this.key = process.env[names.key]?.trim();
    this.proxy = proxyFor(this.base, process.env);
    this.route = this.base.origin + through(this.proxy);
  }

  /** For people to follow, so without any password that the address has. */
  urlOf(path: string): string {
    return this.base.origin + this.base.pathname + path.slice(1);
  }

  /** Undefined if the server has no such thing. */
  async find<Answer>(request: ApiRequest<Answer>): Promise<Answer | undefined> {
    const reply = await this.send(request);
    return reply.status === 404 && isObject(reply.body) ? undefined : (successOf(reply).body as Answer);
  }

  async download(request: ApiRequest<never>): Promise<Readable> {
    return successOf(await this.send({ ...request, isDownload: true })).stream!;
  }

  /** Anything but success ends the command, in the server's words. */
  async call<Answer>(request: ClientRequest<Answer>): Promise<Answer> {
    return successOf(await this.send(request)).body as Answer;
  }

  /** Retries through outages, so it is only for requests that are safe to repeat. A refused key ends the command. */
  async send(request: ClientRequest): Promise<Reply> {
    for (let attempt = 0; ; attempt++) {
      const outcome = await this.attempt(request, attempt);
      if ('reply' in outcome) return outcome.reply;
      const delay = RETRY_DELAYS_MS[attempt];
      if (delay === undefined) throw new Unavailable(`Gave up on ${this.route}: ${outcome.failure}`);
      await sleep(Math.max(delay, Math.min(outcome.retryAfterMs ?? 0, LONGEST_RETRY_AFTER_MS)));
    }
  }

  private async attempt(
    request: ClientRequest,
    attempt: number,
  ): Promise<{ reply: Reply } | { failure: string; retryAfterMs?: number }> {
    let response: IncomingMessage;
    let content: string;
    try {
      response = await this.open(request);
      if (request.isDownload && response.statusCode === 200) {
        this.hasAnswered = true;
        return { reply: { status: 200, body: undefined, stream: response } };
      }
      content = await text(response);
    } catch (error) {
      const explanation = explainError(error, this.base, this.proxy);
      if (this.hasAnswered || mayPass(error, attempt)) return { failure: sentencesOf(explanation) };
      throw this.unreachable(explanation);
    }
    const reply: Reply = { status: response.statusCode!, body: parseOrUndefined(content) };
    const obstacle = !isObject(reply.body) && this.obstacleIn(response, content);
    if (obstacle) throw this.unreachable(obstacle);
    this.hasAnswered = true;
    if (reply.status === 401 || reply.status === 403) {
      throw new (reply.status === 401 && !this.key ? NoKey : InvalidInput)(
        `${describe(reply)}. The key is read from ${this.names.key}.`,
      );
    }
    if (!isPassing(reply.status)) return { reply };
    return { failure: describe(reply), retryAfterMs: retryAfterMs(response.headers['retry-after']) };
  }

  /** What turned a request away before it reached the server, if its page shows that. */
  private obstacleIn({ statusCode, headers }: IncomingMessage, text: string): Explanation | undefined {
    const status = statusCode!;
    const { location = '' } = headers;
    // It is not followed, since the key would go along.
    if (status >= 300 && status < 400 && URL.canParse(location)) {
      const cause = `it redirects to ${new URL(location).origin}`;
      return { cause, remedy: `If that is the server, make it ${this.names.address}` };
    }
    return explainPage({ status, text }, this.base, this.proxy);
  }

  private unreachable({
    cause,
    remedy = `Start the server, or check ${this.names.address}`,
  }: Explanation): Unavailable {
    return new Unavailable(`Cannot reach ${this.route}: ${cause}. ${remedy}.`);
  }

  private open({ method, path, json, content, headers }: ClientRequest): Promise<IncomingMessage> {
    const url = new URL(path.replace(/^\//, ''), this.base);
    const authorization = this.key ? { authorization: `Bearer ${Buffer.from(this.key).toString('latin1')}` } : {};
    const options = { method, headers: { 'content-type': 'application/json', ...authorization, ...headers } };
    return new Promise((answered, failed) => {
      const request = openRequest(url, options, this.proxy).on('response', answered);
      request.setTimeout(SILENCE_MS, () => request.destroy(new Error('no answer in five minutes')));
      request.on('error', failed);
      if (typeof content !== 'function') return void request.end(content ?? json);
      const source = content().on('error', (error) => request.destroy(error));
      source.pipe(request);
      // A refusal can come long before the end of the body.
      request
        .on('response', (response) => response.on('end', () => request.destroy()))
        .on('close', () => source.destroy());
    });
  }
}

/** For a server that has not answered yet. A wrong address should not take half a minute to show. */
function mayPass(error: unknown, attempt: number): boolean {
  const isAway = codeOf(error) === 'ECONNREFUSED' || (error instanceof TunnelRefused && isPassing(error.status));
  return isAway ? attempt < QUICK_RETRIES : /^(ECONNRESET|EPIPE|ETIMEDOUT|EAI_AGAIN)$/.test(codeOf(error));
}

function successOf(reply: Reply): Reply {
  if (reply.status === 200 && (reply.stream ?? reply.body) !== undefined) return reply;
  throw isObject(reply.body) ? new InvalidInput(describe(reply)) : notResultsDb(reply);
}

/** The server's own words for an error, or else its status. */
export function describe({ status, body }: Reply): string {
  if (isObject(body) && typeof body.description === 'string') return body.description;
  return status === 413 ? TOO_LARGE_FOR_PROXY : `The server answered ${status}`;
}

/** It is a number of seconds or a date. */
function retryAfterMs(header = ''): number {
  return Number(header) * 1000 || Date.parse(header) - Date.now() || 0;
}

export function notResultsDb(reply: Reply): Unavailable {
  if (reply.status === 413) return new Unavailable(describe(reply));
  return new Unavailable(`${describe(reply)} without JSON. Is that the address of a results database?`);
}
