import { digestOf } from '@libs/support/digest';

/**
 * A UUID made from a record's place and content. A retry gets the same id, while content that returns after
 * something else replaced it gets a new one.
 */
export function recordId(stream: string, revision: number, content: string): string {
  const hex = digestOf(stream, revision, content);
  return `${hex.slice(0, 8)}-${hex.slice(8, 12)}-8${hex.slice(13, 16)}-8${hex.slice(17, 20)}-${hex.slice(20)}`;
}
