import { resolve } from 'node:path';
import type { TourStop } from '@libs/api/site';
import { type RepositoryProfile, type Representation, WEBKIT_PROFILE } from '@libs/domain/commits/repository-profile';
import type { Limits } from '@libs/domain/limits';
import { masterName } from '@libs/domain/uploads/ci-links';
import type { BugTracker } from '@libs/integrations/bug-trackers/bug-trackers';
import { validate } from '@libs/support/json/file-schema';
import type { JsonObject } from '@libs/support/json/values';
import { CONFIG_FILE, type RepositoryEntry, type WebhookEntry } from './config-schema';

export interface RepositoryConfig {
  profile: RepositoryProfile;
  source?: { git: string; fetch: boolean } | { github: string; api: string; tokenVariable?: string };
  countsIdentifiers: boolean;
  /** The path of a CODEOWNERS file. */
  codeowners?: string;
}

/** The configuration file, with its defaults filled in. docs/configuration.md describes the keys. */
export interface Config {
  publicUrl?: string;
  notice?: string;
  /** The demo's own. No file can set it. */
  tour?: TourStop[];
  limits: Partial<Limits>;
  repositories: ReadonlyMap<string, RepositoryConfig>;
  /** Addresses, by the name that bots give. */
  buildbotMasters: ReadonlyMap<string, string>;
  bugTrackers: ReadonlyMap<string, BugTracker>;
  archives: { storage?: 'disk' | 'gridfs'; database?: string; keepDays: number; routes: JsonObject };
  webhooks: readonly WebhookEntry[];
}

const GITHUB = { site: 'https://github.com', api: 'https://api.github.com' };

/** Paths in it are relative to `folder`. */
export function readConfig(value: unknown, folder: string): Config {
  const { repositories, buildbotMasters, ...rest } = validate(CONFIG_FILE, value, 'the configuration');
  return {
    ...rest,
    repositories: new Map([...repositories].map(([id, entry]) => [id, repositoryConfig(id, entry, folder)])),
    buildbotMasters: new Map([...buildbotMasters].map(([name, url]) => [masterName(name), url])),
  };
}

function repositoryConfig(id: string, entry: RepositoryEntry, folder: string): RepositoryConfig {
  const { git, fetch = true, github, githubApi: api = GITHUB.api, tokenVariable } = entry;
  const isWebKit = id === 'webkit';
  const countsIdentifiers = entry.identifiers ?? isWebKit;
  const site = api === GITHUB.api ? GITHUB.site : new URL(api).origin;
  const commitPage =
    entry.commitPage ?? (isWebKit ? WEBKIT_PROFILE.commitPage : github && `${site}/${github}/commit/{hash}`);
  const representations: Representation[] = isWebKit
    ? WEBKIT_PROFILE.representations
    : countsIdentifiers
      ? ['identifier', 'hash']
      : ['hash'];
  return {
    profile: { representations, commitPage },
    countsIdentifiers,
    codeowners: entry.codeowners && resolve(folder, entry.codeowners),
    source: git ? { git: resolve(folder, git), fetch } : github ? { github, api, tokenVariable } : undefined,
  };
}
