import type { Command } from 'commander';
import { InvalidInput } from '@libs/domain/errors';
import { counted, duration } from '@libs/domain/wording';
import { ApiClient, type ClientOptions, withClientOptions } from '../api-client';
import { EXIT } from '../exit-codes';
import { each } from '../option-values';
import { ProgressBar } from '../progress-bar';
import { printLine } from '../terminal';
import { type ImportReport, noteReceipt, reportLines } from './import-report';
import { importServer, type ServerImportOptions } from './import-server';
import { type FileLine, readLines } from './read-lines';
import { sendUpload } from './send-upload';

export function addImportCommand(program: Command): void {
  const command = program
    .command('import')
    .description('send the uploads of an NDJSON file, or of another results database, to the server; safe to run again')
    .argument(
      '<source>',
      'a file with one upload on each line (plain, .gz, .br, or - for standard input), or an http(s) address',
    )
    .option('--platform <name>', 'from an address: also look for this long-idle platform; may be repeated', each);
  withClientOptions(command)
    .addHelpText('after', "The source's key, if it needs one, is read from RESULTSDB_SOURCE_KEY.")
    .addHelpText('after', 'Exit code: 0 if everything went in, 1 if some did not, 2 if the import could not go on.')
    .action((source: string, options: ServerImportOptions) =>
      (/^https?:\/\//i.test(source) ? importServer : importFile)(source, options),
    );
}

async function importFile(file: string, options: ClientOptions): Promise<void> {
  const client = new ApiClient(options.server);
  const report: ImportReport = { imported: 0, queued: 0, failed: [], notes: [] };
  const started = performance.now();
  const bar = new ProgressBar();
  try {
    // One at a time: a line may replace an earlier run, or name a commit that an earlier line brought.
    for await (const line of readLines(file)) {
      if (isBlank(line.bytes)) continue;
      if (report.imported + report.failed.length === 0) refusePlainJson(file, line);
      // The server pairs the key with the body, so a line without a timestamp lands on the same run every time.
      const outcome = await sendUpload(client, line.bytes, { 'idempotency-key': `import-line-${line.number}` });
      if ('processing' in outcome) noteReceipt(report, line.number, outcome.processing);
      else {
        report.failed.push({ line: line.number, error: outcome.error });
        bar.report(`${file}, line ${line.number}: ${outcome.error}`);
      }
      const secondsLeft = ((performance.now() - started) / 1000) * (1 / line.progress - 1);
      const left = line.progress > 0 ? `, about ${duration(secondsLeft)} left` : '';
      bar.show(line.progress, counted(report.imported, 'upload') + left);
    }
    if (report.imported + report.failed.length === 0) throw new InvalidInput(`${file} holds no uploads`);
  } finally {
    bar.stop();
    if (options.json) console.log(JSON.stringify(report));
    else if (report.imported + report.failed.length > 0) {
      reportLines(report, (performance.now() - started) / 1000).forEach(printLine);
    }
  }
  process.exitCode = report.failed.length > 0 ? EXIT.findings : EXIT.ok;
}

/** White space, padding, or only a byte-order mark. */
function isBlank(bytes: Buffer): boolean {
  return bytes.every((byte) => byte <= 0x20 || byte === 0xef || byte === 0xbb || byte === 0xbf);
}

/** One clear error is better than one for every line of an indented document. */
function refusePlainJson(file: string, { bytes }: FileLine): void {
  const start = bytes.toString('utf8', 0, 100).trim();
  if (start !== '{' && !/^\[\s*(\{|$)/.test(start)) return;
  const filter = start === '{' ? '.' : "'.[]'";
  throw new InvalidInput(`${file} is one JSON document, not an upload on each line. Convert it with: jq -c ${filter}`);
}
