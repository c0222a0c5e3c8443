import { resolve } from 'node:path';
import { type RepositoryProfile, type Representation, WEBKIT_PROFILE } from '@libs/domain/commits/repository-profile';
import { CEILINGS, defaultLimits, type Limits } from '@libs/domain/limits';
import { masterName } from '@libs/domain/uploads/ci-links';
import type { BugTracker } from '@libs/integrations/bug-trackers/bug-trackers';
import { InvalidInput } from '@libs/support/errors';
import {
  invalid,
  type JsonObject,
  optional,
  readName,
  readObject,
  readSwitch,
  refuseOtherKeys,
} from '@libs/support/json/values';

export interface RepositoryConfig {
  profile: RepositoryProfile;
  source?: { git: string; fetch: boolean } | { github: string; api: string; tokenVariable?: string };
  countsIdentifiers: boolean;
}

/** The configuration file, with its defaults filled in. docs/configuration.md describes the keys. */
export interface Config {
  publicUrl?: string;
  notice?: string;
  limits: Partial<Limits>;
  repositories: ReadonlyMap<string, RepositoryConfig>;
  /** Addresses, by the name that bots give. */
  buildbotMasters: ReadonlyMap<string, string>;
  bugTrackers: ReadonlyMap<string, BugTracker>;
  archives: { storage?: 'disk' | 'gridfs'; database?: string; keepDays: number; routes: JsonObject };
}

const GITHUB = { site: 'https://github.com', api: 'https://api.github.com' };
const DEFAULT_TRACKERS = {
  bugzilla: { kind: 'bugzilla', url: 'https://bugs.webkit.org', fields: { product: 'WebKit' } },
};
const DEFAULT_KEEP_DAYS = 56;

/** Paths in it are relative to `folder`. */
export function readConfig(value: unknown, folder: string): Config {
  const input = readSection(value, 'the configuration', [
    'publicUrl',
    'notice',
    'limits',
    'repositories',
    'buildbotMasters',
    'bugTrackers',
    'archives',
  ]);
  const masters = readMap(input.buildbotMasters, 'buildbotMasters', readUrl);
  return {
    publicUrl: optional(input.publicUrl, 'publicUrl', readUrl),
    notice: optional(input.notice, 'notice', readName),
    limits: readLimits(input.limits ?? {}),
    repositories: readMap(input.repositories, 'repositories', (entry, key, id) =>
      readRepository(entry, key, id, folder),
    ),
    buildbotMasters: new Map([...masters].map(([name, url]) => [masterName(name), url])),
    bugTrackers: readMap(input.bugTrackers ?? DEFAULT_TRACKERS, 'bugTrackers', readTracker),
    archives: readArchives(input.archives ?? {}),
  };
}

function readRepository(value: unknown, key: string, id: string, folder: string): RepositoryConfig {
  const input = readSection(value, key, [
    'git',
    'fetch',
    'github',
    'githubApi',
    'tokenVariable',
    'identifiers',
    'commitPage',
  ]);
  for (const [option, needed] of [
    ['fetch', 'git'],
    ['githubApi', 'github'],
    ['tokenVariable', 'github'],
  ] as const) {
    if (input[option] !== undefined && input[needed] === undefined)
      throw new InvalidInput(`${key}.${option} means nothing without ${key}.${needed}`);
  }
  const git = optional(input.git, `${key}.git`, readName);
  const github = optional(input.github, `${key}.github`, readName);
  if (github !== undefined && !/^[\w-]+\/(?!\.+$)[\w.-]+$/.test(github))
    throw invalid(`${key}.github`, 'of the form owner/name', github);
  const api = optional(input.githubApi, `${key}.githubApi`, readUrl) ?? GITHUB.api;
  const tokenVariable = optional(input.tokenVariable, `${key}.tokenVariable`, readName);
  // The value is not shown, since it may be the token itself.
  if (tokenVariable && !/^[A-Z_][A-Z\d_]*$/.test(tokenVariable))
    throw new InvalidInput(`${key}.tokenVariable must be the name of an environment variable, in capitals`);

  const isWebKit = id === 'webkit';
  const countsIdentifiers = optional(input.identifiers, `${key}.identifiers`, readSwitch) ?? isWebKit;
  const site = api === GITHUB.api ? GITHUB.site : new URL(api).origin;
  const commitPage =
    optional(input.commitPage, `${key}.commitPage`, readCommitPage) ??
    (isWebKit ? WEBKIT_PROFILE.commitPage : github && `${site}/${github}/commit/{hash}`);
  const representations: Representation[] = isWebKit
    ? WEBKIT_PROFILE.representations
    : countsIdentifiers
      ? ['identifier', 'hash']
      : ['hash'];
  const fetch = optional(input.fetch, `${key}.fetch`, readSwitch) ?? true;
  return {
    profile: { representations, commitPage },
    countsIdentifiers,
    source: git ? { git: resolve(folder, git), fetch } : github ? { github, api, tokenVariable } : undefined,
  };
}

function readCommitPage(value: unknown, key: string): string {
  const page = readName(value, key);
  if (/^https?:\/\/.*\{(hash|ref)\}/.test(page)) return page;
  throw invalid(key, 'an http(s) address with {hash} or {ref} in it', value);
}

function readTracker(value: unknown, key: string): BugTracker {
  const { kind, url, fields } = readSection(value, key, ['kind', 'url', 'fields']);
  if (kind !== 'bugzilla' && kind !== 'github') throw invalid(`${key}.kind`, '"bugzilla" or "github"', kind);
  return {
    kind,
    url: readUrl(url, `${key}.url`),
    fields: Object.fromEntries(readMap(fields, `${key}.fields`, readName)),
  };
}

function readArchives(value: unknown): Config['archives'] {
  const {
    storage,
    database,
    keepDays = DEFAULT_KEEP_DAYS,
    routes = {},
  } = readSection(value, 'archives', ['storage', 'database', 'keepDays', 'routes']);
  if (storage !== undefined && storage !== 'disk' && storage !== 'gridfs')
    throw invalid('archives.storage', '"disk" or "gridfs"', storage);
  if (typeof keepDays !== 'number' || keepDays <= 0) throw invalid('archives.keepDays', 'a number above 0', keepDays);
  return {
    storage,
    database: optional(database, 'archives.database', readName),
    keepDays,
    routes: readObject(routes, 'archives.routes'),
  };
}

function readLimits(value: unknown): Partial<Limits> {
  const limits = readSection(value, 'limits', Object.keys(defaultLimits()));
  for (const [name, limit] of Object.entries(limits)) {
    const ceiling = CEILINGS[name as keyof Limits];
    if (!Number.isSafeInteger(limit) || (limit as number) < 1 || (limit as number) > (ceiling ?? Infinity)) {
      throw invalid(`limits.${name}`, `a whole number ${ceiling ? `from 1 to ${ceiling}` : 'above 0'}`, limit);
    }
  }
  return limits;
}

function readSection(value: unknown, key: string, known: readonly string[]): JsonObject {
  const section = readObject(value, key);
  refuseOtherKeys(section, known, key);
  return section;
}

function readMap<T>(
  value: unknown,
  key: string,
  read: (entry: unknown, key: string, name: string) => T,
): Map<string, T> {
  return new Map(
    Object.entries(readObject(value ?? {}, key)).map(([name, entry]) => [
      readName(name, `Each key of ${key}`),
      read(entry, `${key}.${name}`, name),
    ]),
  );
}

/** Without a slash at the end. These addresses end up in links, so they must hold no secret. */
function readUrl(value: unknown, key: string): string {
  const url = typeof value === 'string' && URL.canParse(value) ? new URL(value) : undefined;
  if (url?.username || url?.password) throw new InvalidInput(`${key} must not hold a user name or password`);
  if (!url || !/^https?:$/.test(url.protocol) || url.search || url.hash)
    throw invalid(key, 'an http(s) address without "?" or "#"', value);
  return url.href.replace(/\/+$/, '');
}
