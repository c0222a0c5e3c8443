import { type Commit, uuidOf } from '@libs/domain/commits/commit';
import { type Configuration, exactQuery } from '@libs/domain/configurations/configuration';
import { href, type QueryValues } from './address';

const branchOfPage = (): string | undefined => new URLSearchParams(location.search).get('branch') || undefined;

export function testLink(suite: string, test: string | readonly string[], more: QueryValues = {}): string {
  const tests = [test].flat();
  return href('/', { suite: tests.map(() => suite), test: tests, branch: branchOfPage(), ...more });
}

export const suiteLink = (page: string, suite: string): string => href(page, { suite, branch: branchOfPage() });

/** All the runs of one commit in one configuration. */
export function runQuery(suite: string, configuration: Configuration, uuid: number): QueryValues {
  return { suite, ...exactQuery(configuration), branch: branchOfPage(), uuid };
}

export const runLink = (suite: string, configuration: Configuration, uuid: number): string =>
  href('/investigate', runQuery(suite, configuration, uuid));

export function commitLink(commit: Commit): string {
  return href('/commit', { repository_id: commit.repository_id, branch: commit.branch, uuid: uuidOf(commit) });
}

/** A link from an upload is followed only if it is a web address. */
export const isWebAddress = (text: string): boolean => /^https?:\/\//i.test(text);
