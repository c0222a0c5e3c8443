import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { totalmem } from 'node:os';
import { join, resolve } from 'node:path';
import { defaultLimits, type Limits } from '@libs/domain/limits';
import type { ArchiveSettings } from '@libs/integrations/archives/open-archive-store';
import { isLoopback, proxyFor } from '@libs/network/proxy-settings';
import type { StoreSettings } from '@libs/replay/stores';
import { messageOf, Unusable } from '@libs/support/errors';
import type { Keys } from '../../http/access/access-rules';
import type { Config } from './read-config';
import { readWebhooks } from './read-webhooks';

export const ROLES = ['all', 'api', 'projector'] as const;
export type Role = (typeof ROLES)[number];

const DEFAULT_PORT = 5000;
/** The election that follows a frozen leader takes about half of this. */
const DEFAULT_RETRY_SECONDS = '30';

export interface ServeOptions {
  role: Role;
  host: string;
  port?: number;
  data: string;
  open?: boolean;
  logLevel?: string;
}

export interface Settings {
  role: Role;
  host: string;
  /** A projector needs none. Given one, it answers `/__health` there. */
  port?: number;
  stores: StoreSettings;
  keys: Keys;
  config: Config;
  archives: ArchiveSettings;
  limits: Limits;
  logLevel: string;
}

/** The token under which Nest provides them. */
export const SETTINGS = Symbol('settings');

export function readSettings(
  { role, host, port, data, open, logLevel = 'info' }: ServeOptions,
  config: Config,
  environment: NodeJS.ProcessEnv,
): Settings {
  const keys: Keys = {
    upload: splitKeys(environment.RESULTSDB_UPLOAD_KEYS),
    triage: splitKeys(environment.RESULTSDB_TRIAGE_KEYS),
    admin: splitKeys(environment.RESULTSDB_ADMIN_KEYS),
    read: splitKeys(environment.RESULTSDB_READ_KEYS),
  };
  if (role !== 'projector' && Object.values(keys).flat().length === 0 && !isLoopback(host) && !open) {
    throw new Unusable(
      `Refusing to serve on "${host}" without keys, since anyone who can reach it could write. ` +
        'Set RESULTSDB_UPLOAD_KEYS, or pass --open if that is what you want.',
    );
  }
  checkSources(config, environment);
  checkCodeOwners(config);
  checkProxies(config, environment);
  const stores = readStoreSettings(data, environment);
  return {
    role,
    host,
    port: port ?? (role === 'projector' ? undefined : DEFAULT_PORT),
    stores,
    keys,
    config,
    archives: archiveSettings(config, stores),
    limits: { ...defaultLimits(Math.min(totalmem(), process.constrainedMemory() || Infinity)), ...config.limits },
    logLevel,
  };
}

function archiveSettings({ archives }: Config, { dataFolder, mongoUrl }: StoreSettings): ArchiveSettings {
  const { storage = mongoUrl ? 'gridfs' : 'disk', database, keepDays } = archives;
  if (storage === 'gridfs' && !mongoUrl)
    throw new Unusable('archives.storage is "gridfs", which needs RESULTSDB_MONGODB_URL');
  return {
    folder: join(dataFolder, 'archives'),
    gridFs: storage === 'gridfs' ? { url: mongoUrl!, database } : undefined,
    keepSeconds: keepDays * 86_400,
  };
}

/** Checks that each clone and each token's variable exists. GitHub is not asked: its being away must not stop the start. */
function checkSources({ repositories }: Config, environment: NodeJS.ProcessEnv): void {
  for (const [id, { source }] of repositories) {
    if (source && 'git' in source) {
      const { status, stderr, error } = spawnSync('git', ['-C', source.git, 'rev-parse', '--git-dir'], {
        encoding: 'utf8',
      });
      if (status !== 0)
        throw new Unusable(
          `repositories.${id}.git must be a git clone: ${error ? 'git cannot be run. Install it, or put it on the PATH' : stderr.split('\n', 1)[0]}`,
        );
    } else if (source?.tokenVariable && !environment[source.tokenVariable]?.trim()) {
      throw new Unusable(`repositories.${id}.tokenVariable names ${source.tokenVariable}, which is not set`);
    }
  }
}

function checkCodeOwners({ repositories }: Config): void {
  for (const [id, { codeowners }] of repositories) {
    try {
      if (codeowners) readFileSync(codeowners);
    } catch (error) {
      throw new Unusable(`repositories.${id}.codeowners must be a file that can be read: ${messageOf(error)}`);
    }
  }
}

/** A proxy's address that cannot be used should stop the start, and not the first upload that needs it. */
function checkProxies({ repositories, buildbotMasters, webhooks }: Config, environment: NodeJS.ProcessEnv): void {
  const apis = [...repositories.values()].flatMap(({ source }) => (source && 'api' in source ? source.api : []));
  const receivers = readWebhooks(webhooks, environment).map(({ url }) => url);
  for (const url of [...apis, ...buildbotMasters.values(), ...receivers]) proxyFor(new URL(url), environment);
}

export function readStoreSettings(data: string, environment: NodeJS.ProcessEnv): StoreSettings {
  const url = environment.RESULTSDB_EVENTSTORE_URL?.trim();
  const prefix = environment.RESULTSDB_EVENTSTORE_PREFIX?.trim() || 'resultsdb';
  if (!/^[\w-]+$/.test(prefix)) {
    throw new Unusable('RESULTSDB_EVENTSTORE_PREFIX may hold only letters, digits, "_" and "-"');
  }
  const retry = environment.RESULTSDB_EVENTSTORE_RETRY_SECONDS?.trim() || DEFAULT_RETRY_SECONDS;
  if (!/^\d+$/.test(retry)) throw new Unusable('RESULTSDB_EVENTSTORE_RETRY_SECONDS must be a whole number');
  return {
    dataFolder: resolve(data),
    eventStore: url ? { url, prefix, retrySeconds: Number(retry) } : undefined,
    mongoUrl: environment.RESULTSDB_MONGODB_URL?.trim() || undefined,
  };
}

function splitKeys(list = ''): string[] {
  return list.split(',').flatMap((key) => key.trim() || []);
}
