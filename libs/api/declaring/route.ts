import type { z } from 'zod';

/** An answer that is not JSON. */
export interface FileAnswer {
  mediaType: string;
}

export interface Route {
  /** Success is always 200, even for a POST: WebKit's uploader takes nothing else. */
  method: 'GET' | 'POST' | 'PUT';
  path: `/${string}`;
  aliases?: readonly `/${string}`[];
  /** The kind of key that it needs. `check` is a read that an upload key allows too. */
  access: 'anyone' | 'read' | 'check' | 'upload' | 'triage' | 'admin';
  /** How to read the body, if the key may be in it as `api_key`. */
  keyIn?: 'fields' | 'upload' | 'reports' | 'archive' | 'perf-reports';
  summary: string;
  /** Any other key is refused, as upstream refuses it. So without this, a route takes no query at all. */
  query?: z.ZodObject | 'unchecked';
  /** Their descriptions, by name. */
  headers?: Record<string, string>;
  body?: z.ZodType;
  /** JSON by default. */
  bodyType?: 'multipart/form-data' | 'application/octet-stream';
  isBodyOptional?: true;
  answer: z.ZodType | FileAnswer | 'redirect';
  /** The descriptions of error pages that callers act on, by status. */
  errorPages?: Record<number, string>;
}

/** Keeps the literal types, from which the handler's and the callers' types are worked out. */
export const defineRoute = <const Declared extends Route>(route: Declared): Declared => route;

/** As the handler gets it: converted and checked. */
export type QueryOf<R extends Route> = R['query'] extends z.ZodObject ? z.output<R['query']> : Record<never, never>;

/** As a client sends it. */
export type BodyOf<R extends Route> = R['body'] extends z.ZodType ? z.input<R['body']> : never;

/** `never` unless the answer is JSON. */
export type AnswerOf<R extends Route> = R['answer'] extends z.ZodType ? z.output<R['answer']> : never;
