import type { Command } from 'commander';
import { InvalidInput } from '@libs/domain/errors';
import type { Processing } from '@libs/domain/events';
import { isObject } from '@libs/domain/json/values';
import { ApiClient, type ClientOptions, describe, notResultsDb, withClientOptions } from '../api-client';
import { EXIT } from '../exit-codes';
import { setAsideCause } from '../processing';
import { ProgressBar } from '../progress-bar';
import { counted, duration, printLine } from '../terminal';
import { type ImportReport, noteReceipt, reportLines } from './import-report';
import { type Line, readLines } from './read-lines';

export function addImportCommand(program: Command): void {
  const command = program
    .command('import')
    .description('send the uploads in an NDJSON file to the server; safe to run again')
    .argument('<file>', 'one body for POST /api/upload on each line: plain, .gz or .br, or - for standard input');
  withClientOptions(command)
    .addHelpText('after', 'Exit code: 0 if every line went in, 1 if some did not, 2 if the import could not go on.')
    .action(importFile);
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
      const outcome = await send(client, line);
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

async function send(
  client: ApiClient,
  { bytes, number }: Line,
): Promise<{ processing: Processing } | { error: string }> {
  // The server pairs the key with the body, so a line without a timestamp lands on the same run every time.
  const headers = { 'idempotency-key': `import-line-${number}` };
  const reply = await client.send({ method: 'POST', path: '/api/upload', body: bytes, headers });
  if (!isObject(reply.body) && reply.status !== 413) throw notResultsDb(reply);
  if (reply.status !== 200) return { error: describe(reply) };
  const { processing = {} } = reply.body as { processing?: Processing };
  const error = setAsideCause(processing);
  return error ? { error } : { processing };
}

/** White space, padding, or only a byte-order mark. */
function isBlank(bytes: Buffer): boolean {
  return bytes.every((byte) => byte <= 0x20 || byte === 0xef || byte === 0xbb || byte === 0xbf);
}

/** One clear error is better than one for every line of an indented document. */
function refusePlainJson(file: string, { bytes }: Line): void {
  const start = bytes.toString('utf8', 0, 100).trim();
  if (start !== '{' && !/^\[\s*(\{|$)/.test(start)) return;
  const filter = start === '{' ? '.' : "'.[]'";
  throw new InvalidInput(`${file} is one JSON document, not an upload on each line. Convert it with: jq -c ${filter}`);
}
