import type { Document } from 'mongodb';
import type { Change } from '../read-store';
import { type Bounds, keyOf, type Row, type Table } from '../table';

/*
 * A row is a document with the same fields. JSON fields are kept as text, since their keys are users' text.
 * Two more fields fence off a writer that lost its lease without knowing:
 *   _at       the log position of the commit that wrote it. An earlier commit may not replace it.
 *   _deleted  marks a deleted row, which stays so that an earlier commit cannot bring it back.
 */
export const KEY_INDEX = 'key';
export const NOT_DELETED = { _deleted: { $exists: false } };

export const collectionName = (generation: string, table: string): string => `g${generation}.${table}`;

export function toDocument({ table, row, isDelete }: Change, position: string): Document {
  const document = keyOf(table, row);
  document._at = position;
  if (isDelete) return { ...document, _deleted: true };
  for (const [field, type] of Object.entries(table.value)) {
    document[field] = type === 'json' ? JSON.stringify(row[field]) : row[field];
  }
  return document;
}

/** Turns documents into rows, in place. `fixed` has the key fields that were not fetched. */
export function toRows(table: Table, documents: Document[], fixed: Bounds['fixed']): Row[] {
  const jsonFields = Object.entries(table.value).flatMap(([field, type]) => (type === 'json' ? [field] : []));
  for (const document of documents as Row[]) {
    for (const [field, value] of fixed) document[field] = value;
    for (const field of jsonFields) document[field] = JSON.parse(document[field] as string);
  }
  return documents;
}

const OPERATORS = { '>=': '$gte', '<=': '$lte', '<': '$lt' };

export function filterOf({ fixed, free, comparisons }: Bounds): Document {
  const bounds = comparisons.map(([operator, value]) => [OPERATORS[operator], value] as const);
  return {
    ...Object.fromEntries(fixed),
    ...(bounds.length > 0 && { [free[0]!]: Object.fromEntries(bounds) }),
    ...NOT_DELETED,
  };
}

/** Narrows a filter to the keys beyond a row's. Each alternative is one stretch of the index. */
export function filterBeyond(filter: Document, free: readonly string[], last: Row, descending: boolean): Document {
  const alternatives = free.map((field, index) => ({
    ...filter,
    ...Object.fromEntries(free.slice(0, index).map((earlier) => [earlier, last[earlier]])),
    [field]: { ...(filter[field] as Document | undefined), [descending ? '$lt' : '$gt']: last[field] },
  }));
  return { $or: alternatives };
}
