import { randomUUID } from 'node:crypto';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { createGzip } from 'node:zlib';
import type { Command } from 'commander';
import type { ReportReceipt } from '@libs/api/reports';
import { requestTo } from '@libs/api/requests';
import type { Direction } from '@libs/domain/measurements/measurement';
import { readReportFields, type ReportFields } from '@libs/domain/uploads/report-fields';
import type { ReportedRun } from '@libs/reports/read-reports';
import type { Repeats, ReportFile } from '@libs/reports/report';
import { InvalidInput } from '@libs/support/errors';
import { ApiClient, type ClientOptions, NoKey, withClientOptions } from '../api-client';
import { thisBuild } from '../ci/this-build';
import { withConfigurationOptions } from '../configuration-options';
import { setAsideCause } from '../processing';
import { printResult } from '../terminal';
import { betterOption } from './better-option';
import { FILES_HELP, loadReports } from './find-reports';
import { countLines, runLine } from './receipt';
import { repeatsOption } from './repeats-option';
import { describeRun, type RunOptions } from './run-context';

type UploadOptions = RunOptions & ClientOptions & { dryRun?: boolean; repeats?: Repeats; better?: Direction };

const HELP = `Exit code: 0 if the run went in, even one whose tests failed; 2 if it did not. A pull request that has no key, as one
from a fork, gets a warning and 0.

Examples:
  resultsdb upload junit.xml --suite unit
  resultsdb upload 'build/**/TEST-*.xml' --suite integration --style debug
  resultsdb upload hyperfine.json --suite speed`;

const MOST_UNREAD_CHARACTERS = 200;
const NOT_STORED =
  'This run was not stored: the server needs a key, and this pull request has none, as is usual for a fork.';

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
    .addOption(betterOption())
    .optionsGroup('The commit and build (default: from the git checkout and the CI):')
    .option('--repository <name>', "the repository's name")
    .option('--branch <name>', 'a pull request gets pull/NUMBER')
    .option('--commit <hash>', 'the commit that was tested')
    .option('--commit-time <seconds>', "that commit's time")
    .option('--link <url>', "the build's page")
    .option('--timestamp <seconds>', 'when the run started (default: now)');
  withConfigurationOptions(command, 'The configuration (default: from this machine):');
  withClientOptions(command).addHelpText('after', HELP).action(upload);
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
  const answer = await sendWithCommitTime(client, fields, files, summary.warnings).catch((error: unknown) => {
    // CIs withhold secrets from a fork's pull request, and that must not fail its job.
    if (error instanceof NoKey && thisBuild().pullRequest) return undefined;
    throw error;
  });
  if (!answer) {
    const warnings = [...summary.warnings, NOT_STORED];
    return printResult(
      options,
      { ...summary, warnings, stored: false },
      countLines({ ...summary, warnings }, files.length),
    );
  }
  const { path, status, ...receipt } = answer;
  const cause = setAsideCause(receipt.processing);
  if (cause) throw new InvalidInput(cause);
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

/** A job without a checkout knows its commit's hash from the CI. Where the server cannot tell the time, the CI's or the present must do. */
async function sendWithCommitTime(
  client: ApiClient,
  fields: ReportFields,
  files: readonly ReportFile[],
  warnings: string[],
): Promise<ReportReceipt> {
  try {
    return await send(client, fields, files);
  } catch (error) {
    const { commit, pushed } = thisBuild();
    const isUnknown = error instanceof InvalidInput && error.message.includes('is not known: register it first');
    if (!isUnknown || !fields.branch || commit === undefined || fields.commit !== commit) throw error;
    const told = pushed?.find(({ hash }) => hash === commit)?.timestamp;
    if (told === undefined) warnings.push('There is no git checkout, so the commit is dated now');
    return send(client, { ...fields, commit_time: String(told ?? Math.floor(Date.now() / 1000)) }, files);
  }
}

async function send(client: ApiClient, fields: ReportFields, files: readonly ReportFile[]): Promise<ReportReceipt> {
  const boundary = randomUUID();
  const part = (disposition: string, content: string | Buffer): (string | Buffer)[] => [
    `--${boundary}\r\nContent-Disposition: form-data; ${disposition}\r\n\r\n`,
    content,
    '\r\n',
  ];
  const encode = (name: string): string => Buffer.from(name).toString('hex').replace(/../g, '%$&');
  const form = [
    ...Object.entries(fields).flatMap(([name, value]) => part(`name="${name}"`, value)),
    ...files.flatMap(({ name, bytes }) => part(`name="file"; filename*=utf-8''${encode(name)}`, bytes)),
    `--${boundary}--\r\n`,
  ];
  const body = await buffer(Readable.from(form).pipe(createGzip({ level: 3 })));
  const headers = { 'content-type': `multipart/form-data; boundary=${boundary}`, 'content-encoding': 'gzip' };
  return client.call({ ...requestTo('POST /api/upload/report', { content: body }), headers });
}
