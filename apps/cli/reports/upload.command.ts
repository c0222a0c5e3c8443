import type { Command } from 'commander';
import type { Direction } from '@libs/domain/measurements/measurement';
import { readReportFields, type ReportFields } from '@libs/domain/uploads/report-fields';
import type { ReportedRun } from '@libs/reports/read-reports';
import type { Repeats } from '@libs/reports/report';
import { InvalidInput } from '@libs/support/errors';
import { ApiClient, type ClientOptions, withClientOptions } from '../api-client';
import { printResult } from '../terminal';
import { betterOption } from './better-option';
import { FILES_HELP, loadReports } from './find-reports';
import { countLines, runLine } from './receipt';
import { repeatsOption } from './repeats-option';
import { describeRun, type RunOptions } from './run-context';
import { withRunOptions } from './run-options';
import { NOT_STORED, sendRun } from './send-run';

type UploadOptions = RunOptions & ClientOptions & { dryRun?: boolean; repeats?: Repeats; better?: Direction };

const HELP = `Exit code: 0 if the run went in, even one whose tests failed; 2 if it did not. A pull request that has no key, as one
from a fork, gets a warning and 0.

Examples:
  resultsdb upload junit.xml --suite unit
  resultsdb upload 'build/**/TEST-*.xml' --suite integration --style debug
  resultsdb upload hyperfine.json --suite speed`;

const MOST_UNREAD_CHARACTERS = 200;

export function addUploadCommand(program: Command): void {
  const command = program
    .command('upload')
    .description(
      "send a test runner's or a benchmark's reports as one run: JUnit XML, TAP, TRX, a runner's own JSON and more",
    )
    .argument('<files...>', FILES_HELP)
    .option('--suite <name>', 'required, unless the file is a saved upload')
    .option('--dry-run', 'only read the files and print the receipt; needs no server')
    .addOption(repeatsOption())
    .addOption(betterOption());
  withClientOptions(withRunOptions(command)).addHelpText('after', HELP).action(upload);
}

async function upload(patterns: string[], options: UploadOptions): Promise<void> {
  const { run, files, unread } = await loadReports(patterns, options.repeats, options.better);
  const { summary, header } = run;
  if (!options.suite && !header) throw new InvalidInput('Give --suite: a name for this set of tests, such as unit');
  const describe = (): ReportFields => describeRun(options, header, (text) => summary.warnings.push(text));
  if (options.dryRun) return printDryRun(run, files.length, () => readReportFields(describe(), header), options);

  const written = files.reduce((latest, { writtenMs = 0 }) => Math.max(latest, writtenMs), 0);
  const fields = {
    ...describe(),
    ...(written > 0 && { written: String(written) }),
    ...(unread.length > 0 && { unread: unread.join(', ').slice(0, MOST_UNREAD_CHARACTERS) }),
    ...(options.repeats && { repeats: options.repeats }),
    ...(options.better && { better: options.better }),
  };
  readReportFields(fields, header);
  const client = new ApiClient(options.server);
  const answer = await sendRun(client, fields, files, summary.warnings);
  if (!answer) {
    const warnings = [...summary.warnings, NOT_STORED];
    return printResult(
      options,
      { ...summary, warnings, stored: false },
      countLines({ ...summary, warnings }, files.length),
    );
  }
  const { path, status, ...receipt } = answer;
  const url = client.urlOf(path);
  // The server's counts, but also what only this side knows: the files that were passed over, say.
  const warnings = [...new Set([...summary.warnings, ...receipt.warnings])];
  printResult(options, { ...receipt, warnings, url }, [
    `Uploaded ${runLine(receipt.run)}`,
    ...countLines({ ...receipt, warnings }, files.length),
    url,
  ]);
}

/** Outside a checkout it still reads the files, and says what a real upload would lack. */
function printDryRun(
  { summary, measurements }: ReportedRun,
  fileCount: number,
  readHeader: () => ReturnType<typeof readReportFields>,
  options: UploadOptions,
): void {
  let outcome;
  try {
    const { suite, configuration, commits, reported } = readHeader();
    const run = { suite, configuration, commits: reported ? [reported] : commits };
    outcome = { value: { run }, line: `Would upload ${runLine(run)}` };
  } catch (error) {
    if (!(error instanceof InvalidInput)) throw error;
    outcome = { value: { obstacle: error.message }, line: `A real upload would stop here: ${error.message}` };
  }
  printResult(options, { ...summary, ...(measurements.length > 0 && { measurements }), ...outcome.value }, [
    ...countLines(summary, fileCount),
    outcome.line,
  ]);
}
