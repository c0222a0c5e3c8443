import { AccessDeniedError, MaxAppendSizeExceededError, UnknownError } from '@eventstore/db-client';
import { codeOf, messageOf } from '@libs/support/errors';

/** gRPC's status codes. */
const [UNKNOWN, INVALID_ARGUMENT, UNAUTHENTICATED] = ['2', '3', '16'];

/** The server answered, and asking again would get the same. */
export function isRefusal(error: unknown): boolean {
  return error instanceof AccessDeniedError || error instanceof MaxAppendSizeExceededError || isAboutCertificate(error);
}

export function isAboutCertificate(error: unknown): boolean {
  return /Last error: .*certificate/i.test(messageOf(error));
}

export function isFailedDiscovery(error: unknown): boolean {
  return messageOf(error).startsWith('Failed to discover');
}

/** No event starts there. Older servers have no code for that. */
export function isInvalidPosition(error: unknown): boolean {
  const isUnexpected = codeOf(error) === UNKNOWN && messageOf(error).includes('ReadAllResult');
  return error instanceof UnknownError && (codeOf(error) === INVALID_ARGUMENT || isUnexpected);
}

/** What went wrong, with the remedy where there is one. */
export function causeOf(error: unknown, hasLogin: boolean): string {
  if (error instanceof AccessDeniedError) {
    if (codeOf(error) === UNAUTHENTICATED)
      return 'the login failed. Check the user name and the password in RESULTSDB_EVENTSTORE_URL';
    if (!hasLogin) return 'the login failed. RESULTSDB_EVENTSTORE_URL must give a user and a password, over TLS';
    return 'access was denied. The user must be in $admins, or among the read roles in the metadata of $all, and be allowed to read and write the streams of resultsdb';
  }
  const message = messageOf(error).replace(/\.? Resolution note: $/, '');
  if (isAboutCertificate(error))
    return `${message}. The server's certificate must name its host, and be signed by the authority in tlsCAFile of RESULTSDB_EVENTSTORE_URL`;
  // gRPC drops the cause when a proxy fails, and has none when a connection closes as it is being made.
  const closed = process.env.grpc_proxy ? 'the proxy in grpc_proxy gave no connection' : 'the connection was closed';
  return message.replace(/Last error: (undefined|null)/, `Last error: ${closed}`);
}
