import { type Bounds, fieldsOf, type FieldType, type KeyValue, type Table } from '../table';

const COLUMN_TYPES: Record<FieldType, string> = { text: 'TEXT', integer: 'INTEGER', bytes: 'BLOB', json: 'TEXT' };

const quoted = (name: string): string => `"${name}"`;
const list = (names: readonly string[]): string => names.map(quoted).join(', ');
const slots = (names: readonly unknown[]): string => names.map(() => '?').join(', ');

export const columnsOf = (table: Table): [string, FieldType][] => [...fieldsOf(table.key), ...fieldsOf(table.value)];

export function createTableSql(table: Table): string {
  const columns = columnsOf(table).map(([name, type]) => `${quoted(name)} ${COLUMN_TYPES[type]} NOT NULL`);
  const key = list(Object.keys(table.key));
  return `CREATE TABLE ${quoted(table.name)} (${columns.join(', ')}, PRIMARY KEY (${key})) STRICT, WITHOUT ROWID`;
}

export function putSql(table: Table): string {
  return `INSERT OR REPLACE INTO ${quoted(table.name)} VALUES (${slots(columnsOf(table))})`;
}

export function getSql(table: Table): string {
  const key = Object.keys(table.key);
  return `SELECT ${list(Object.keys(table.value)) || '1'} FROM ${quoted(table.name)} WHERE (${list(key)}) = (${slots(key)})`;
}

export function deleteSql(table: Table): string {
  const key = Object.keys(table.key);
  return `DELETE FROM ${quoted(table.name)} WHERE (${list(key)}) = (${slots(key)})`;
}

/**
 * Selects the free key fields and the values of one page. `after` is the free key of the last row of the page before.
 * The page size is the last parameter, and is left to the caller.
 */
export function scanSql(
  table: Table,
  { fixed, free, comparisons }: Bounds,
  descending: boolean,
  after?: KeyValue[],
): { text: string; parameters: KeyValue[] } {
  // `after` replaces the bound on its side. With both, SQLite may seek to the bound and read every earlier page again.
  const bounds = comparisons.filter(([operator]) => !after || (operator === '>=') === descending);
  const conditions = [
    ...fixed.map(([field]) => `${quoted(field)} = ?`),
    ...bounds.map(([operator]) => `${quoted(free[0]!)} ${operator} ?`),
    ...(after ? [`(${list(free)}) ${descending ? '<' : '>'} (${slots(free)})`] : []),
  ];
  const columns = list([...free, ...Object.keys(table.value)]) || '1';
  const where = conditions.length > 0 ? ` WHERE ${conditions.join(' AND ')}` : '';
  const order = free.map((field) => quoted(field) + (descending ? ' DESC' : '')).join(', ');
  return {
    text: `SELECT ${columns} FROM ${quoted(table.name)}${where}${order && ` ORDER BY ${order}`} LIMIT ?`,
    parameters: [...fixed.map(([, value]) => value), ...bounds.map(([, value]) => value), ...(after ?? [])],
  };
}
