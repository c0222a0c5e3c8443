import type { Command } from 'commander';
import { InvalidInput } from '@libs/support/errors';
import { counted, duration } from '@libs/support/wording';
import { ApiClient, type ClientOptions, withClientOptions } from '../api-client';
import { EXIT } from '../exit-codes';
import { each } from '../option-values';
import { ProgressBar } from '../progress-bar';
import { printLine } from '../terminal';
import { addNote, type ImportReport, noteReceipt, reportLines } from './import-report';
import { importServer, type ServerImportOptions } from './import-server';
import { readEntries } from './read-entries';
import { sendMendedIfNeeded } from './send-upload';

export function addImportCommand(program: Command): void {
  const command = program
    .command('import')
    .description('send the uploads of a file, or of another results database, to the server; safe to run again')
    .argument(
      '<source>',
      'a file with one upload on each line, or a JSON list of them (plain, .gz, .br, or - for standard input), or an http(s) address',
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
    for await (const { line, item, bytes, progress } of readEntries(file)) {
      // The server pairs the key with the body, so a line without a timestamp lands on the same run every time.
      const headers = { 'idempotency-key': `import-line-${item ?? line}` };
      const outcome = await sendMendedIfNeeded(client, bytes, headers);
      if (outcome.repairs) addNote(report, line, 'import', outcome.repairs);
      if ('processing' in outcome) noteReceipt(report, line, outcome.processing);
      else {
        report.failed.push({ line, item, error: outcome.error });
        bar.report(`${file}, line ${line}${item ? `, item ${item}` : ''}: ${outcome.error}`);
      }
      const secondsLeft = ((performance.now() - started) / 1000) * (1 / progress - 1);
      const left = progress > 0 ? `, about ${duration(secondsLeft)} left` : '';
      bar.show(progress, counted(report.imported, 'upload') + left);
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
