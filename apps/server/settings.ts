import { BlockList, isIP } from 'node:net';
import { resolve } from 'node:path';
import { Unusable } from '@libs/domain/errors';
import type { StoreSettings } from '@libs/replay/stores';
import type { Keys } from './access/access-rules';

export interface ServeOptions {
  host: string;
  port: number;
  data: string;
  open?: boolean;
}

export interface Settings {
  host: string;
  port: number;
  stores: StoreSettings;
  keys: Keys;
}

export function readSettings({ host, port, data, open }: ServeOptions, environment: NodeJS.ProcessEnv): Settings {
  const keys: Keys = {
    upload: splitKeys(environment.RESULTSDB_UPLOAD_KEYS),
    admin: splitKeys(environment.RESULTSDB_ADMIN_KEYS),
    read: splitKeys(environment.RESULTSDB_READ_KEYS),
  };
  if (Object.values(keys).flat().length === 0 && !isLoopback(host) && !open) {
    throw new Unusable(
      `Refusing to serve on "${host}" without keys, since anyone who can reach it could write. ` +
        'Set RESULTSDB_UPLOAD_KEYS, or pass --open if that is what you want.',
    );
  }
  return { host, port, stores: { dataFolder: resolve(data) }, keys };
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
