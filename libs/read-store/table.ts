export type KeyValue = string | number;
export type FieldType = 'text' | 'integer' | 'bytes' | 'json';

type TypeOf<Value> = [Value] extends [string]
  ? 'text'
  : [Value] extends [number]
    ? 'integer'
    : [Value] extends [Uint8Array]
      ? 'bytes'
      : 'json';

export type Fields<Shape> = { readonly [Field in keyof Shape]-?: TypeOf<Shape[Field]> };

/**
 * A named set of rows, ordered by their key fields as listed. Text is ordered by code point.
 * Field names are ours; users' text only ever appears in values.
 */
export interface Table<Key extends object = object, Value extends object = object> {
  readonly name: string;
  readonly key: Fields<Key>;
  readonly value: Fields<Value>;
  /** Other rows refer to these, so a store that shows half a commit must show these first. */
  readonly isWrittenFirst?: boolean;
}

export type Row = Record<string, unknown>;

export function fieldsOf(fields: object): [name: string, type: FieldType][] {
  return Object.entries(fields) as [string, FieldType][];
}

export function keyValuesOf(table: Table, key: object): KeyValue[] {
  return Object.keys(table.key).map((field) => (key as Record<string, KeyValue>)[field]!);
}

export function keyOf(table: Table, row: object): Row {
  return Object.fromEntries(Object.keys(table.key).map((field) => [field, (row as Row)[field]]));
}

/** A key as one string, for a Map. */
export function keyText(table: Table, key: object): string {
  return JSON.stringify(keyValuesOf(table, key));
}

/** Part of a table. `where` fixes leading key fields; the bounds apply to the key field after those. */
export interface Range<Key> {
  where?: Partial<Key>;
  /** Both inclusive. */
  min?: KeyValue;
  max?: KeyValue;
  /** In place of `min` and `max`. */
  startsWith?: string;
  descending?: boolean;
  limit?: number;
  /** How many rows the caller expects to need, when it cannot give a limit. */
  expectedRows?: number;
}

/** A range in the terms that a database needs. */
export interface Bounds {
  fixed: [field: string, value: KeyValue][];
  /** The remaining key fields. The comparisons apply to the first. */
  free: string[];
  comparisons: [operator: '>=' | '<=' | '<', value: KeyValue][];
}

export function boundsOf(table: Table, { where = {}, min, max, startsWith }: Range<object>): Bounds {
  const fields = Object.keys(table.key);
  const count = Object.keys(where).length;
  const fixed = fields.slice(0, count).map((field): Bounds['fixed'][0] => {
    const value = (where as Record<string, KeyValue | undefined>)[field];
    if (value === undefined) throw new Error(`A scan of ${table.name} must fix leading key fields, but skips ${field}`);
    return [field, value];
  });
  const comparisons: Bounds['comparisons'] = [];
  const [low, beyond] = startsWith ? [startsWith, successorOf(startsWith)] : [min, undefined];
  if (low !== undefined) comparisons.push(['>=', low]);
  if (beyond !== undefined) comparisons.push(['<', beyond]);
  if (max !== undefined) comparisons.push(['<=', max]);
  return { fixed, free: fields.slice(count), comparisons };
}

/** The first text after all those that start with the prefix, if there is one. */
function successorOf(prefix: string): string | undefined {
  const characters = [...prefix.toWellFormed()];
  while (characters.at(-1) === '\u{10ffff}') characters.pop();
  const last = characters.pop()?.codePointAt(0);
  if (last === undefined) return undefined;
  return characters.join('') + String.fromCodePoint(last === 0xd7ff ? 0xe000 : last + 1);
}
