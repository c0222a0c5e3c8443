import { href, type QueryValues } from '@libs/api/requests';
import { type Commit, uuidOf } from '@libs/domain/commits/commit';
import { type Configuration, exactQuery } from '@libs/domain/configurations/configuration';
import { queryOfRun } from '@libs/domain/uploads/run-address';
import { type BuildPlace, buildQuery } from '../builds/build-address';
import type { Place } from './address';
import { useScope } from './scope';

/** Each keeps the project and the branch. */
export interface Links {
  pageLink: (path: string, values?: QueryValues) => string;
  /** One test's own page, or the timelines of several. */
  testLink: (suite: string, test: string | readonly string[], more?: QueryValues) => string;
  runLink: (suite: string, configuration: Configuration, uuid: number) => string;
  /** Without a time, the worst of that commit's runs. */
  oneRunLink: (
    suite: string,
    configuration: Configuration,
    run: { uuid: number; start_time?: number; sdk?: string },
  ) => string;
  buildLink: (suite: string, build: BuildPlace) => string;
  commitLink: (commit: Commit) => string;
}

export function useLinks(): Links {
  const { chosen } = useScope();
  const pageLink: Links['pageLink'] = (path, values) => href(path, { ...chosen, ...values });
  return {
    pageLink,
    testLink(suite, test, more) {
      const tests = [test].flat();
      return pageLink(tests.length === 1 ? '/test' : '/', { suite: tests.map(() => suite), test: tests, ...more });
    },
    runLink: (suite, configuration, uuid) => pageLink('/investigate', { suite, ...exactQuery(configuration), uuid }),
    oneRunLink: (suite, configuration, { uuid, start_time, sdk }) =>
      pageLink('/run', { suite, ...queryOfRun(configuration, uuid, start_time), ...(sdk && { sdk }) }),
    buildLink: (suite, build) => pageLink('/build', { suite, ...buildQuery(build) }),
    commitLink: (commit) =>
      pageLink('/commit', { repository_id: commit.repository_id, branch: commit.branch, uuid: uuidOf(commit) }),
  };
}

/** Asks the API for all the runs of one commit in one configuration, however idle that is. */
export function useRunQuery(configuration: Configuration, uuid: number): Place & { uuid: number } {
  return { ...useScope().asked, ...exactQuery(configuration), uuid, recent: false };
}

/** A link from an upload is followed only if it is a web address. */
export const isWebAddress = (text: string): boolean => /^https?:\/\//i.test(text);
