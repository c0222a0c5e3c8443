import { BlockList, isIP } from 'node:net';
import { resolve } from 'node:path';
import { Unusable } from '@libs/domain/errors';
import type { StoreSettings } from '@libs/replay/stores';
import type { Keys } from './access/access-rules';

export const ROLES = ['all', 'api', 'projector'] as const;
export type Role = (typeof ROLES)[number];

const DEFAULT_PORT = 5000;

export interface ServeOptions {
  role: Role;
  host: string;
  port?: number;
  data: string;
  open?: boolean;
}

export interface Settings {
  role: Role;
  host: string;
  /** A projector needs none. Given one, it answers `/__health` there. */
  port?: number;
  stores: StoreSettings;
  keys: Keys;
}

export function readSettings({ role, host, port, data, open }: ServeOptions, environment: NodeJS.ProcessEnv): Settings {
  const keys: Keys = {
    upload: splitKeys(environment.RESULTSDB_UPLOAD_KEYS),
    admin: splitKeys(environment.RESULTSDB_ADMIN_KEYS),
    read: splitKeys(environment.RESULTSDB_READ_KEYS),
  };
  if (role !== 'projector' && Object.values(keys).flat().length === 0 && !isLoopback(host) && !open) {
    throw new Unusable(
      `Refusing to serve on "${host}" without keys, since anyone who can reach it could write. ` +
        'Set RESULTSDB_UPLOAD_KEYS, or pass --open if that is what you want.',
    );
  }
  const stores = readStoreSettings(data, environment);
  return { role, host, port: port ?? (role === 'projector' ? undefined : DEFAULT_PORT), stores, keys };
}

export function readStoreSettings(data: string, environment: NodeJS.ProcessEnv): StoreSettings {
  const url = environment.RESULTSDB_EVENTSTORE_URL?.trim();
  const prefix = environment.RESULTSDB_EVENTSTORE_PREFIX?.trim() || 'resultsdb';
  if (!/^[\w-]+$/.test(prefix)) {
    throw new Unusable('RESULTSDB_EVENTSTORE_PREFIX may hold only letters, digits, "_" and "-"');
  }
  return {
    dataFolder: resolve(data),
    eventStore: url ? { url, prefix } : undefined,
    mongoUrl: environment.RESULTSDB_MONGODB_URL?.trim() || undefined,
  };
}

function splitKeys(list = ''): string[] {
  return list.split(',').flatMap((key) => key.trim() || []);
}

function isLoopback(host: string): boolean {
  const loopback = new BlockList();
  loopback.addSubnet('127.0.0.0', 8);
  loopback.addAddress('::1', 'ipv6');
  return host === 'localhost' || (isIP(host) !== 0 && loopback.check(host, isIP(host) === 6 ? 'ipv6' : 'ipv4'));
}
