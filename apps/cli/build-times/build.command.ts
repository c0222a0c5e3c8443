import { statSync } from 'node:fs';
import { type Command, Option } from 'commander';
import { withoutKnown } from '@libs/analysis/build-times/base-build';
import { reportOf } from '@libs/analysis/build-times/build-report';
import { type BuildComparison, compareBuilds, gateOutcome } from '@libs/analysis/build-times/compare-builds';
import type { BuildKind, BuildProfile } from '@libs/domain/build-times/build-profile';
import { InvalidInput } from '@libs/support/errors';
import { ApiClient, type ClientOptions, NoKey, withClientOptions } from '../api-client';
import { EXIT_OF_OUTCOME } from '../exit-codes';
import { each, percentage, positiveInteger } from '../option-values';
import { withRunOptions } from '../reports/run-options';
import { printResult } from '../terminal';
import { buildLines, buildMarkdown } from './build-output';
import { reading } from './find-build-files';
import { loadBuild } from './load-build';
import { sectionsOf } from './report-sections';
import { type Base, type BaseOptions, storedBase } from './stored-base';
import { uploadBuild } from './upload-build';

interface BuildOptions extends BaseOptions, ClientOptions {
  against?: string[];
  dryRun?: boolean;
  gate?: boolean;
  least: number;
  kind?: BuildKind;
  since?: string;
  allTraces?: boolean;
  top?: number;
  markdown?: boolean;
}

const ROWS = { shown: 10, inJson: 30 };

const HELP = `Exit code: 0, or 2 if the files cannot be read or the upload fails. With --gate, it is 1 if the build is slower
for a cause that can be named, and 2 if there is no sound base to tell by.

Examples:
  resultsdb build build/
  resultsdb build build/ --against ../main/build/
  resultsdb build build/ --suite build --gate --markdown >> "$GITHUB_STEP_SUMMARY"`;

export function addBuildCommand(program: Command): void {
  const command = program
    .command('build')
    .description("tell where a build's time went and why it became slower, and keep that as a run on the commit")
    .argument(
      '<paths...>',
      "build folders, or files: clang's -ftime-trace, .ninja_log and xcodebuild's log, plain or gzipped",
    )
    .option('--suite <name>', 'upload the digest under this name, and compare with the base commit on the server')
    .option('--dry-run', 'upload nothing; needs no server, unless --gate or --base asks for one')
    .option('--against <path>', 'compare with this local build; may be repeated for its several files', each)
    .option('--base <ref>', 'the commit or branch that the change is based on (default: from the checkout and the CI)')
    .option(
      '--target <branch>',
      "whose builds to compare with (default: the pull request's target, or the default branch)",
    )
    .option('--gate', 'exit 1 if the build is slower than its base')
    .option('--least <percent>', 'the share of the build from which causes fail the gate', percentage, 1)
    .addOption(new Option('--kind <kind>', 'default: from the files').choices(['clean', 'incremental']))
    .option('--since <file>', 'pass over the traces that are older than this file')
    .addOption(new Option('--all-traces', 'also read the traces that an earlier build has left').conflicts('since'))
    .option('--top <count>', `rows in each list (default: ${ROWS.shown}, and ${ROWS.inJson} in JSON)`, positiveInteger)
    .option('--markdown', 'print it for a pull request');
  withClientOptions(withRunOptions(command)).addHelpText('after', HELP).action(build);
}

async function build(paths: string[], options: BuildOptions): Promise<void> {
  const { suite, against, gate, since, kind, allTraces, json } = options;
  if ((gate || options.base) && !suite && !against)
    throw new InvalidInput('There is nothing to compare with. Give --against, or --suite for the builds on the server');
  const sinceMs = since === undefined ? undefined : reading(since, () => statSync(since).mtimeMs);
  const loaded = await loadBuild(paths, { kind, allTraces, sinceMs });
  const { profile, loggedBuilds, hasFailed } = loaded;
  const warnings = [
    ...loaded.warnings,
    ...(hasFailed ? ['The build failed, so these are the times of only a part.'] : []),
  ];

  // A local base that cannot be read should stop the command before anything is stored.
  const local = against && (await localBase(against, options));
  const receipt =
    suite && !options.dryRun ? await uploadBuild(new ApiClient(options.server), loaded, options, warnings) : undefined;
  const base = local ?? (await baseOnServer(profile, options));
  const comparison = base?.build && { ...compare(base.build, profile), baseName: base.build.name };
  warnings.push(...(base?.warnings ?? []), ...(comparison?.doubts ?? []));
  const judged = comparison ? gateOutcome(comparison, base.build!.profile, options.least / 100) : 'unsure';
  const outcome = judged === 'pass' && (hasFailed || base?.isDoubtful) ? 'unsure' : judged;

  const report = reportOf(profile, options.top ?? (json ? ROWS.inJson : ROWS.shown));
  const filePaths = [...(profile.clang?.files ?? []), ...(profile.clang?.headers ?? [])].map(({ path }) => path);
  const shown = {
    totals: report,
    sections: sectionsOf(report, loggedBuilds),
    comparison,
    filePaths,
    warnings,
    receipt,
  };
  const { causes, totals, slowness, baseName: name } = comparison ?? {};
  printResult(
    options,
    {
      ...report,
      builds: loggedBuilds,
      ...(comparison && { causes, base: { name, ...totals, slowness } }),
      ...(base && { outcome }),
      ...(receipt && { stored: receipt.stored, url: receipt.url }),
      warnings,
    },
    options.markdown ? buildMarkdown(shown) : buildLines(shown),
  );
  if (gate) process.exitCode = EXIT_OF_OUTCOME[outcome];
}

async function localBase(paths: readonly string[], { allTraces }: BuildOptions): Promise<Base> {
  const { profile, warnings, hasFailed } = await loadBuild(paths, { allTraces });
  const all = [...warnings, ...(hasFailed ? ['The build failed.'] : [])];
  return {
    build: { name: paths.join(', '), profile, known: [] },
    warnings: all.map((warning) => `In the base: ${warning}`),
    isDoubtful: hasFailed,
  };
}

async function baseOnServer({ kind }: BuildProfile, options: BuildOptions): Promise<Base | undefined> {
  const { suite, dryRun, gate, base, server } = options;
  if (!suite || (dryRun && !gate && !base)) return undefined;
  return storedBase(new ApiClient(server), suite, kind, options).catch((error: unknown) => {
    // A fork's pull request may have no key, and that must not fail its job.
    if (gate || base || !(error instanceof NoKey)) throw error;
    return { warnings: [`There is no comparison with the base: ${error.message}`] };
  });
}

function compare({ profile: base, known }: NonNullable<Base['build']>, head: BuildProfile): BuildComparison {
  const comparison = compareBuilds(base, head);
  return { ...comparison, causes: withoutKnown(comparison.causes, known) };
}
