import { EventStoreDBClient } from '@eventstore/db-client';
import { messageOf, Unusable } from '@libs/support/errors';
import { forClient } from './connection-string';

interface ClientInternals {
  supports: () => Promise<boolean>;
  handleError: (...args: unknown[]) => Promise<void>;
}

/** A client of version 6.2.1, with its known faults worked around. */
export function newClient(url: string): EventStoreDBClient {
  ignoreHttpProxies();
  const client = parseQuietly(forClient(url));
  const internals = client as unknown as ClientInternals;
  // This selects plain appends. Batch appends have no deadline, and a dropped connection ends the process.
  internals.supports = (): Promise<boolean> => Promise.resolve(false);
  // The client never awaits this, and it rejects when discovery has failed.
  const { handleError } = internals;
  internals.handleError = (...args): Promise<void> => handleError(...args).catch(() => undefined);
  return client;
}

/**
 * gRPC obeys `https_proxy` and `http_proxy`, which are meant for the web and which Docker may set unasked. The client has
 * no option for that, so every host is exempted: each ends in the empty text. `grpc_proxy` is set only on purpose.
 */
function ignoreHttpProxies(): void {
  if (!process.env.grpc_proxy) process.env.no_grpc_proxy = ',';
}

/** The parser's errors and warnings quote the whole string, password and all. */
function parseQuietly(url: string): EventStoreDBClient {
  const { warn } = console;
  console.warn = (text: string): void => warn(`RESULTSDB_EVENTSTORE_URL: ${text.split('\n')[0]}`);
  try {
    return EventStoreDBClient.connectionString(url);
  } catch (error) {
    const isAboutFiles = /^(Failed to load certificate|userCertFile must)/.test(messageOf(error));
    const cause = isAboutFiles ? messageOf(error) : 'It should look like esdb://user:password@host:2113?tls=true';
    throw new Unusable(`RESULTSDB_EVENTSTORE_URL cannot be used. ${cause}`);
  } finally {
    console.warn = warn;
  }
}
