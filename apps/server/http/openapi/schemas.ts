import type { OpenAPIObject } from '@nestjs/swagger';

export type Schema = NonNullable<NonNullable<OpenAPIObject['components']>['schemas']>[string];

export const TEXT: Schema = { type: 'string' };
export const INTEGER: Schema = { type: 'integer' };
export const BOOLEAN: Schema = { type: 'boolean' };
export const NUMBER: Schema = { type: 'number' };
export const ANY_OBJECT: Schema = { type: 'object', additionalProperties: true };

export const oneOf = (...words: string[]): Schema => ({ type: 'string', enum: words });
export const listOf = (items: Schema): Schema => ({ type: 'array', items });
export const mapOf = (additionalProperties: Schema): Schema => ({ type: 'object', additionalProperties });
export const named = (name: keyof typeof SHARED_SCHEMAS): Schema => ({ $ref: `#/components/schemas/${name}` });

export function objectOf(required: Record<string, Schema>, optional: Record<string, Schema> = {}): Schema {
  const names = Object.keys(required);
  return { type: 'object', properties: { ...required, ...optional }, ...(names.length > 0 && { required: names }) };
}

/** The answer of a route that returns runs: a group for each configuration and sdk. */
export function groupsOf(row: Schema, field = 'results'): Schema {
  return listOf(objectOf({ configuration: named('Configuration'), [field]: listOf(row) }));
}

export const RUN_PLACE: Record<string, Schema> = { uuid: INTEGER, start_time: INTEGER };

export const BUILD: Schema = objectOf(
  { ...RUN_PLACE, runs: INTEGER, empty_runs: INTEGER, stats: ANY_OBJECT },
  { awaited: INTEGER, doubtful_runs: INTEGER },
);

export const SHARED_SCHEMAS = {
  Configuration: objectOf(
    {
      platform: TEXT,
      version: { oneOf: [INTEGER, TEXT], description: 'Sent as "a.b.c". Returned as a * 1000000 + b * 1000 + c.' },
      is_simulator: BOOLEAN,
      architecture: TEXT,
    },
    { version_name: TEXT, model: TEXT, style: TEXT, flavor: TEXT, sdk: TEXT },
  ),
  Commit: objectOf(
    { repository_id: TEXT, branch: TEXT, timestamp: INTEGER },
    {
      order: INTEGER,
      hash: TEXT,
      revision: INTEGER,
      identifier: TEXT,
      message: TEXT,
      parents: listOf(TEXT),
      original_timestamp: INTEGER,
      author: objectOf({ name: TEXT }, { emails: listOf(TEXT) }),
    },
  ),
  PartialCommit: objectOf(
    { repository_id: TEXT },
    { id: TEXT, ref: TEXT, hash: TEXT, revision: INTEGER, identifier: TEXT, branch: TEXT },
  ),
  Processing: mapOf(
    objectOf(
      { status: { type: 'string', enum: ['ok', 'error', 'Queued'] } },
      { description: TEXT, unknown_words: mapOf(INTEGER) },
    ),
  ),
  Error: objectOf({ status: { type: 'string', enum: ['error'] }, error: TEXT, description: TEXT }),
};
