export const KIB = 1024;
export const MIB = 1024 * KIB;

/** With the name that a refusal gives it. */
export interface NamedLimit {
  bytes: number;
  name: string;
}

/** What any JSON from a client is held to. A thread that only takes uploads in may lower the depth. */
export const JSON_LIMITS: { depth: number; readonly nameLength: number } = { depth: 256, nameLength: 1024 };
