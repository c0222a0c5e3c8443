import { type Command, Option } from 'commander';
import { groupedBy } from '@libs/domain/collections';
import { OPTIONAL_FIELDS } from '@libs/domain/configurations/configuration';
import { readConfiguration } from '@libs/domain/configurations/read-configuration';
import { InvalidInput } from '@libs/domain/errors';
import type { JsonObject } from '@libs/domain/json/values';
import type { Verdicts } from '@libs/read-models/trends/verdicts';
import { ranNothing } from '@libs/reports/read-reports';
import { type UnexpectedFailure, unexpectedFailuresOf } from '@libs/reports/unexpected-failures';
import { ApiClient, type ClientOptions, withClientOptions } from '../api-client';
import { configurationFields, type ConfigurationOptions, withConfigurationOptions } from '../configuration-options';
import { EXIT } from '../exit-codes';
import { commitNames } from '../queries/selection';
import { FILES_HELP, loadReports } from '../reports/find-reports';
import { machineUnder, thisBuild } from '../reports/run-context';
import { printResult } from '../terminal';
import { checkJson, checkLines, checkMarkdown, type CheckOutcome } from './check-output';
import { findBase } from './find-base';

interface CheckOptions extends ConfigurationOptions, ClientOptions {
  suite?: string;
  base?: string;
  branch?: string;
  format: 'text' | 'markdown' | 'json';
  markdown?: boolean;
}

/** Keeps a question well under the server's limit for a body. */
const BYTES_PER_QUESTION = 2_000_000;

const HELP = `Exit code: 0 if no failure is new, 1 if one is, 2 if it could not tell.

Examples:
  resultsdb check junit.xml --suite unit
  resultsdb check results/ --suite unit --base origin/main --markdown >> "$GITHUB_STEP_SUMMARY"`;

export function addCheckCommand(program: Command): void {
  const command = program
    .command('check')
    .description("tell which of a report's failures are new, and which were failing or flaky before; stores nothing")
    .argument('<files...>', FILES_HELP)
    .option('--suite <name>', 'required, unless the file is a saved upload')
    .option('--base <ref>', 'the commit that the change is based on (default: from the checkout, or else the newest)')
    .option('--branch <name>', "whose history to judge by (default: the base's)")
    .addOption(new Option('--format <kind>', 'how to print it').choices(['text', 'markdown', 'json']).default('text'))
    .option('--markdown', 'the same as --format markdown: for a pull request');
  withConfigurationOptions(command, 'The configuration (default: from this machine):');
  withClientOptions(command).addHelpText('after', HELP).action(check);
}

async function check(patterns: string[], options: CheckOptions): Promise<void> {
  const { run } = await loadReports(patterns);
  const suite = options.suite || run.header?.suite;
  if (typeof suite !== 'string') throw new InvalidInput('Give --suite: the name that these tests are uploaded under');
  if (ranNothing(run.summary)) throw new InvalidInput('No test ran, so there is nothing to judge');

  const client = new ApiClient(options.server);
  const { note, ...base } = await findBase(client, options.base, thisBuild());
  const branch = options.branch ?? base.branch;
  const ask = (configuration: object, some: readonly UnexpectedFailure[]): Promise<Verdicts> =>
    client.post(`/api/verdicts/${encodeURIComponent(suite)}`, {
      configuration,
      ...base,
      branch,
      failures: Object.fromEntries(some.map(({ test, actual }) => [test, actual])),
    });
  const {
    configuration,
    history,
    note: historyNote,
  } = await findHistory(configurationsToTry(options, run.header), ask);

  const failures = unexpectedFailuresOf(run.tests);
  const outcome: CheckOutcome = {
    suite,
    tests: run.summary.distinct,
    failures: [],
    history,
    warnings: [...run.summary.warnings, note ?? [], historyNote ?? []].flat(),
  };
  for (const some of inQuestions(failures)) {
    const { verdicts, mass_failure } = await ask(configuration, some);
    for (const failure of some) outcome.failures.push({ ...failure, ...verdicts[failure.test]! });
    outcome.mass_failure ??= mass_failure;
  }

  const nameOf = await commitNames(
    client,
    history.map(({ uuid }) => uuid),
    branch,
  );
  const format = options.json ? 'json' : options.markdown ? 'markdown' : options.format;
  printResult(
    { json: format === 'json' },
    checkJson(outcome),
    (format === 'markdown' ? checkMarkdown : checkLines)(outcome, nameOf),
  );
  if (outcome.failures.some(({ verdict }) => verdict === 'new')) process.exitCode = EXIT.findings;
}

/** From the configuration that an upload of this run would have, to any that agrees with the flags. */
function configurationsToTry(options: CheckOptions, saved: JsonObject | undefined): JsonObject[] {
  const flags = configurationFields(options);
  const given = { ...flags, ...(flags.is_simulator && { is_simulator: true }) };
  const { sdk, ...own }: JsonObject =
    saved?.configuration === undefined ? machineUnder(options) : { ...readConfiguration(saved.configuration) };
  const unset = Object.fromEntries(OPTIONAL_FIELDS.map((field) => [field, '']));
  const { platform, style, flavor } = own;
  return [{ ...unset, ...own, version_name: own.version_name ?? '' }, { platform, style, flavor }, {}].map(
    (fields) => ({ ...fields, ...given }),
  );
}

/** It asks even when nothing failed, so that a wrong address or base shows at once. */
async function findHistory(
  candidates: readonly JsonObject[],
  ask: (configuration: object, failures: []) => Promise<Verdicts>,
): Promise<{ configuration: JsonObject; history: Verdicts['history']; note?: string }> {
  for (const configuration of candidates) {
    const { history } = await ask(configuration, []);
    if (history.length === 0) continue;
    const note =
      'This very configuration has no history, so others stood in for it. Flags such as --platform narrow them.';
    return { configuration, history, note: configuration === candidates[0] ? undefined : note };
  }
  return {
    configuration: candidates[0]!,
    history: [],
    note: 'The server has no run of this suite that matches, so every failure counts as new.',
  };
}

function inQuestions(failures: readonly UnexpectedFailure[]): UnexpectedFailure[][] {
  let bytes = 0;
  return groupedBy(failures, ({ test }) => Math.floor((bytes += Buffer.byteLength(test) + 32) / BYTES_PER_QUESTION));
}
