import { setTimeout as sleep } from 'node:timers/promises';
import { quote, Unavailable } from '@libs/support/errors';
import { isObject } from '@libs/support/json/values';
import { getJson, type JsonAnswer } from '../http';

/** An upload is waiting, and bots do not wait long. */
const LONGEST_WAIT_MS = 5000;
/** What GitHub asks for when it limits without saying for how long. */
const UNSTATED_WAIT_MS = 60_000;
const RETRY_DELAYS_MS = [200, 1000];
/** No such thing; an empty repository; a hash that names no commit. */
const ABSENT = [404, 409, 422];

export interface Page<Body> {
  body: Body;
  /** From the Link header. */
  links: { next?: string; last?: string };
}

/** GitHub gave up on working out an answer. Asking again would take as long, and end the same. */
export class TooCostly extends Unavailable {}

/** GitHub's REST API. As its manual asks, it makes one request at a time, and none while a rate limit lasts. */
export class GitHubApi {
  private queue: Promise<unknown> = Promise.resolve();
  /** Searches have a limit of their own. */
  private readonly blockedUntil = { core: 0, search: 0 };

  constructor(
    private readonly base: string,
    private readonly token: string | undefined,
  ) {}

  /** With `mayBeCostly`, an error that can mean "too much work" is `TooCostly`, and is not retried. */
  get<Body>(address: string, { mayBeCostly = false } = {}): Promise<Page<Body> | undefined> {
    const answer = this.queue.then(() => this.ask<Body>(address, mayBeCostly));
    this.queue = answer.catch(() => undefined);
    return answer;
  }

  private async ask<Body>(address: string, mayBeCostly: boolean): Promise<Page<Body> | undefined> {
    const resource = address.startsWith('search/') ? 'search' : 'core';
    const headers = {
      accept: 'application/vnd.github+json',
      'x-github-api-version': '2022-11-28',
      ...(this.token && { authorization: `Bearer ${this.token}` }),
    };
    for (let attempt = 0; ; attempt++) {
      const wait = this.blockedUntil[resource] - Date.now();
      if (wait > LONGEST_WAIT_MS)
        throw new Unavailable(`GitHub's rate limit lasts another ${Math.ceil(wait / 1000)} s`);
      if (wait > 0) await sleep(wait);
      const answer = await getJson(this.base, address, headers);
      const { status, body } = answer;
      const limitedUntil = endOfLimit(answer);
      if (limitedUntil) this.blockedUntil[resource] = limitedUntil;
      if (status === 200 && body !== undefined)
        return { body: body as Body, links: linksOf(String(answer.headers.link)) };
      if (mayBeCostly && (status >= 500 || status === 422)) throw new TooCostly(`GitHub answered ${status}`);
      if (ABSENT.includes(status)) return undefined;
      const delay = RETRY_DELAYS_MS[attempt];
      if (delay === undefined || !(limitedUntil ?? status >= 500)) {
        throw new Unavailable(`GitHub answered ${status}${isObject(body) ? `: ${quote(body.message)}` : ''}`);
      }
      if (!limitedUntil) await sleep(delay);
    }
  }
}

function endOfLimit({ status, headers, body }: JsonAnswer): number | undefined {
  const isRefused = status === 403 || status === 429;
  if (isRefused && Number(headers['retry-after']) > 0) return Date.now() + Number(headers['retry-after']) * 1000;
  if (headers['x-ratelimit-remaining'] === '0') return Number(headers['x-ratelimit-reset']) * 1000 || undefined;
  const saysLimit = status === 429 || (isRefused && isObject(body) && /rate limit/i.test(String(body.message)));
  return saysLimit ? Date.now() + UNSTATED_WAIT_MS : undefined;
}

function linksOf(header: string): Page<unknown>['links'] {
  const link = (relation: string): string | undefined => new RegExp(`<([^>]+)>; *rel="${relation}"`).exec(header)?.[1];
  return { next: link('next'), last: link('last') };
}
