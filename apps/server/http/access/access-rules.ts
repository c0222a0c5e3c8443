import { createHash, timingSafeEqual } from 'node:crypto';

export type Keys = Record<'read' | 'upload' | 'triage' | 'admin', string[]>;

/** `check` is a read that an upload key allows too, so that a CI needs only one key. */
export type Permission = keyof Keys | 'check';

export const isRead = (permission: Permission): boolean => permission === 'read' || permission === 'check';

export type Admission = 'allowed' | 'no key' | 'unknown key' | 'wrong kind of key';

/** Reads are open until read keys are set. Everything else is open only while there are no keys at all. */
export function needsKey(keys: Keys, permission: Permission): boolean {
  return (isRead(permission) ? keys.read : Object.values(keys).flat()).length > 0;
}

export function judge(keys: Keys, permission: Permission, offered: readonly unknown[]): Admission {
  if (!needsKey(keys, permission)) return 'allowed';
  const given = offered.filter((key): key is string => typeof key === 'string' && key !== '');
  if (given.length === 0) return 'no key';
  // The dashboard holds one key, so whoever may decide on a test may also look at it.
  const readers = [...keys.read, ...keys.triage];
  const own =
    permission === 'check' ? [...readers, ...keys.upload] : permission === 'read' ? readers : keys[permission];
  if (hasAny([...own, ...keys.admin], given)) return 'allowed';
  return hasAny(Object.values(keys).flat(), given) ? 'wrong kind of key' : 'unknown key';
}

/** Compares digests in constant time, so that the time taken tells nothing of a key or its length. */
export function hasAny(known: readonly string[], given: readonly string[]): boolean {
  const digest = (key: string): Buffer => createHash('sha256').update(key).digest();
  const digests = known.map(digest);
  return given.map(digest).flatMap((key) => digests.filter((other) => timingSafeEqual(key, other))).length > 0;
}
