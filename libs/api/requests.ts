// How clients name a route. It imports only types, so that neither zod nor the schemas get into their bundles.
import type { Readable } from 'node:stream';
import type { AnswerOf, BodyOf, QueryOf, Route } from './declaring/route';
import type { Routes } from './routes';

export type RouteName = keyof Routes;

export interface ApiRequest<Answer = unknown> {
  method: Route['method'];
  /** With its query. */
  path: string;
  json?: string;
  content?: Content;
  /** Never set: it only carries the type. */
  answer?: Answer;
}

/** A body that is already encoded. A function is called anew for each attempt. */
type Content = Uint8Array | (() => Readable);

export type QueryValues = Record<
  string,
  string | number | boolean | readonly (string | number | boolean)[] | undefined
>;

/** Text that a person typed, or that the page's address has, is passed on for the server to judge. */
type SentValue<Value> = Value extends (infer Item)[]
  ? Item | string | readonly (Item | string)[]
  : Value | (Value extends string ? never : string) | readonly string[];

export type SentQuery<Name extends RouteName> = {
  [Key in keyof QueryOf<Routes[Name]>]?: SentValue<NonNullable<QueryOf<Routes[Name]>[Key]>>;
};

export type SentBody<Name extends RouteName> = BodyOf<Routes[Name]>;

type KeysOf<Union> = Union extends unknown ? keyof Union : never;

/** The compiler finds a stray key by itself only where it is written out, not where it is spread. */
type Only<Given, Known> = Given & Known & { [Key in Exclude<keyof Given, KeysOf<Known>>]: never };

type PathKeys<Path> = Path extends `${string}/:${infer Rest}`
  ? Rest extends `${infer Key}/${infer Tail}`
    ? Key | PathKeys<`/${Tail}`>
    : Rest
  : never;

type PathPart<Name extends RouteName> = [PathKeys<Name>] extends [never]
  ? { path?: never }
  : { path: Record<PathKeys<Name>, string> };

type BodyPart<Name extends RouteName, Body> = [SentBody<Name>] extends [never]
  ? { body?: never; content?: never }
  : { body: Only<Body, SentBody<Name>>; content?: never } | { body?: never; content: Content };

type Parts<Name extends RouteName, Query, Body> = PathPart<Name> &
  BodyPart<Name, Body> & { query?: Only<Query, SentQuery<Name>> | URLSearchParams };

/** A request that compiles only while the route has that path, those parameters and that body. */
export function requestTo<Name extends RouteName, Query = unknown, Body = unknown>(
  name: Name,
  ...parts: object extends Parts<Name, unknown, unknown>
    ? [parts?: Parts<Name, Query, Body>]
    : [parts: Parts<Name, Query, Body>]
): ApiRequest<AnswerOf<Routes[Name]>>;
export function requestTo(
  name: RouteName,
  {
    path = {},
    query,
    body,
    content,
  }: { path?: Record<string, string>; query?: object; body?: unknown; content?: Content } = {},
): ApiRequest {
  const [method, pattern] = name.split(' ') as [Route['method'], string];
  const filled = pattern.replace(/:(\w+)/g, (_, key: string) => encodeURIComponent(path[key]!.toWellFormed()));
  return { method, path: href(filled, query as QueryValues), json: JSON.stringify(body), content };
}

/** A list repeats its key, and undefined leaves it out. */
export function href(path: string, query: QueryValues | URLSearchParams = {}): string {
  const text = (query instanceof URLSearchParams ? query : new URLSearchParams(pairsOf(query))).toString();
  return text ? `${path}?${text}` : path;
}

function pairsOf(values: QueryValues): [string, string][] {
  return Object.entries(values).flatMap(([key, value]) =>
    [value ?? []].flat().map((one): [string, string] => [key, String(one)]),
  );
}
