import type { Cause } from '@libs/analysis/build-times/cause';
import type { BaseBuild } from '@libs/api/build-times';
import { requestTo } from '@libs/api/requests';
import type { BuildKind, BuildProfile } from '@libs/domain/build-times/build-profile';
import { storedHash } from '@libs/domain/commits/read-commit';
import { configurationText } from '@libs/domain/configurations/configuration';
import { configurationsText } from '../analysis/each-suite';
import type { ApiClient } from '../api-client';
import { configurationsToTry } from '../check/configurations-to-try';
import { type ChangeFields, describeChange, isHash } from '../check/describe-change';
import { thisBuild } from '../ci/this-build';
import { GitCheckout } from '../reports/git-checkout';
import type { RunOptions } from '../reports/run-context';

export interface BaseOptions extends RunOptions {
  base?: string;
  target?: string;
}

export interface Base {
  /** Absent if there is none to go by, and the warnings then say why. */
  build?: { name: string; profile: BuildProfile; known: Cause[] };
  warnings: string[];
  /** A gate must not pass on it. */
  isDoubtful?: boolean;
}

export async function storedBase(
  client: ApiClient,
  suite: string,
  kind: BuildKind,
  options: BaseOptions,
): Promise<Base> {
  const change = changeOf(options);
  let [found, tries] = [undefined as BaseBuild | undefined, 0];
  // The last of these takes any platform and style, which compile other code.
  const candidates = configurationsToTry(options, undefined);
  for (const configuration of candidates) {
    tries++;
    found = await client.call(
      requestTo('POST /api/base-build/:suite', { path: { suite }, body: { ...change, configuration, kind } }),
    );
    if (found.configurations.length > 0 || found.stale) break;
  }
  const { build, configurations, known_causes: known, notes, stale } = found!;
  const warnings = [...(stale ? [stale] : []), ...notes];
  if (!build) {
    const cause =
      configurations.length > 1
        ? `Several configurations match: ${configurationsText(configurations)}. Name one, with flags such as --platform.`
        : 'The server has no build of this suite up to the base, so there is nothing to compare with.';
    return { warnings: [cause, ...(configurations.length > 0 || stale ? warnings : [])] };
  }
  if (tries > 1)
    warnings.push(
      `This very configuration has no builds, so ${configurationText(build.configuration)} stood in for it.`,
    );
  return {
    build: { name: build.commit, profile: build.profile, known },
    warnings,
    isDoubtful: stale !== undefined || tries === candidates.length,
  };
}

/** With --commit, the checkout may be at some other commit, or not there at all. */
function changeOf({ repository, base, target, branch, commit, commitTime }: BaseOptions): Omit<ChangeFields, 'strict'> {
  const checkout = new GitCheckout();
  const described = describeChange({ project: repository, base, branch: target }, thisBuild(), checkout);
  const named = commit ? checkout.commit(commit) : undefined;
  const hash = named?.hash ?? (isHash(commit) ? storedHash(commit) : undefined);
  const branches = branch ? [branch, ...described.change.branches] : described.change.branches;
  if (!commit || described.change.commit?.startsWith(hash ?? commit))
    return { ...described, change: { ...described.change, branches } };
  const timestamp = commitTime ? Number(commitTime) : named?.timestamp;
  const own = { commit: hash, timestamp, branches: branches.slice(0, 1) };
  const place = described.ref === undefined && {
    ancestors: named ? checkout.ancestorsOf(named.hash, 100) : [],
    base: undefined,
  };
  return { ...described, change: { ...described.change, ...own, ...place } };
}
