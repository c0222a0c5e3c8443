/** The caller's input is wrong. The message names the field and the cause. */
export class InvalidInput extends Error {}

/** The input is larger than a stated limit. */
export class TooLarge extends InvalidInput {}

export class NotFound extends Error {}

/** The request is valid, but does not fit the state that things are in. */
export class Conflict extends Error {}

/** A store is away, or the read models are being built. The same request can succeed later. */
export class Unavailable extends Error {}

/** Stored data or settings that this version cannot work with. Retrying does not help. */
export class Unusable extends Error {}

export function messageOf(error: unknown): string {
  const message = (error as { message?: unknown } | null)?.message;
  return typeof message === 'string' && message !== '' ? message : String(error);
}

/** Errors of native modules fail `instanceof` across realms, so they are told apart by code. */
export function codeOf(error: unknown): string {
  const code = (error as { code?: unknown } | null)?.code;
  return typeof code === 'string' || typeof code === 'number' ? String(code) : '';
}

/** A user's value as it may appear in a message: quoted, escaped and short. */
export function quote(value: unknown): string {
  const text = JSON.stringify(value) ?? 'nothing';
  return text.length > 200 ? `${text.slice(0, 200)}…` : text;
}

export function refuseNewerFormat(subject: string, found: number, supported: number): void {
  if (found <= supported) return;
  throw new Unusable(`${subject} has format ${found}, but this resultsdb reads up to ${supported}. Upgrade resultsdb.`);
}

/** For a `catch` to which one kind of error means "none". */
export function emptyIf(type: new () => Error, error: unknown): never[] {
  if (error instanceof type) return [];
  throw error;
}
