export const KIB = 1024;
export const MIB = 1024 * KIB;

/** With the name that a refusal gives it. */
export interface NamedLimit {
  bytes: number;
  name: string;
}

/** What any JSON from a client is held to. A thread that only takes uploads in may lower the depth. */
export const JSON_LIMITS: Record<'depth' | 'valueBytes' | 'nameLength', number> = {
  depth: 256,
  /** Of a value that is parsed whole. */
  valueBytes: 8 * MIB,
  nameLength: 1024,
};
