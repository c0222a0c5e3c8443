import { Unusable } from './errors';

/** Drivers quote connection strings in their errors. Returns the way to take the string's secrets out of a text. */
export function redactorFor(url: string): (text: string) => string {
  const password = /^[^/]*\/\/[^:@]*:(.*)@/s.exec(url)?.[1];
  const options = [...url.matchAll(/[?&]\w*(?:password|properties)=([^&]+)/gi)].map(([, value]) => value!);
  const secrets = [password ?? '', ...options].flatMap((secret) => [secret, decoded(secret)]).filter(Boolean);
  return (text) => secrets.reduce((rest, secret) => rest.replaceAll(secret, '***'), text);
}

/** A raw "@" or "/" in a password makes a driver take the rest of it for a host, which then shows in errors. */
export function refuseUnescapedPassword(url: string, variable: string): void {
  const credentials = /^[^/]*\/\/(.*)@/s.exec(url)?.[1];
  const isInOptions = credentials !== undefined && /^[^@]*(@[^@]*)?\?.*=/s.test(credentials);
  if (credentials !== undefined && !isInOptions && !/^[^:@/?#]*(:[^:@/?#]*)?$/.test(credentials)) {
    throw new Unusable(`In ${variable}, the user name and password must be percent-encoded`);
  }
}

function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}
