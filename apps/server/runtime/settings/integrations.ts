import type { Webhook } from '@libs/domain/alerts/webhook';
import { type RepositoryProfile, WEBKIT_PROFILE } from '@libs/domain/commits/repository-profile';
import { GitClone } from '@libs/integrations/source-control/git-clone';
import { GitHubApi } from '@libs/integrations/source-control/github-api';
import { GitHubRepository } from '@libs/integrations/source-control/github-repository';
import { OwnersSource } from '@libs/integrations/source-control/owners-source';
import { Repository } from '@libs/integrations/source-control/repository';
import type { Config } from './read-config';
import { readWebhooks } from './read-webhooks';

/** Whatever the configuration connects the server to. It calls no other host. */
export class Integrations {
  /** Those that have a source to ask. */
  readonly repositories = new Map<string, Repository>();
  /** By repository, for those that may have a CODEOWNERS file. */
  readonly owners = new Map<string, OwnersSource>();
  readonly webhooks: readonly Webhook[];

  constructor(
    readonly config: Config,
    environment: NodeJS.ProcessEnv,
  ) {
    this.webhooks = readWebhooks(config.webhooks, environment);
    // Repositories that share a token share its rate limit.
    const apis = new Map<string, GitHubApi>();
    const gitHub = (url: string, variable = ''): GitHubApi => {
      const key = `${variable} ${url}`;
      return apis.get(key) ?? apis.set(key, new GitHubApi(url, environment[variable]?.trim())).get(key)!;
    };
    for (const [id, { source, countsIdentifiers }] of config.repositories) {
      if (!source) continue;
      const control =
        'git' in source
          ? new GitClone(source.git, source.fetch)
          : new GitHubRepository(gitHub(source.api, source.tokenVariable), source.github);
      this.repositories.set(id, new Repository(id, control, countsIdentifiers));
    }
    for (const [id, { source, codeowners }] of config.repositories) {
      const clone = source && 'git' in source ? new GitClone(source.git, false) : undefined;
      if (codeowners ?? clone) this.owners.set(id, new OwnersSource(codeowners, clone));
    }
  }

  /** Those whose commits have a known page in source control. */
  linkedRepositories(): string[] {
    return [...new Set(['webkit', ...this.config.repositories.keys()])].filter((id) => this.profileOf(id)?.commitPage);
  }

  profileOf(repository: string): RepositoryProfile | undefined {
    return this.config.repositories.get(repository)?.profile ?? (repository === 'webkit' ? WEBKIT_PROFILE : undefined);
  }
}
