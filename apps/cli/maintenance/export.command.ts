import { PassThrough, type Transform } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { constants, createBrotliCompress, createGzip } from 'node:zlib';
import type { Command } from 'commander';
import { requestTo } from '@libs/api/requests';
import { counted } from '@libs/support/wording';
import { ApiClient, type ClientOptions, withClientOptions } from '../api-client';
import { writeWhole } from '../files';
import { printResult } from '../terminal';

export function addExportCommand(program: Command): void {
  const command = program
    .command('export')
    .description('write every run that queries show as the NDJSON that import reads')
    .argument('<file>', 'compressed if it ends in .gz or .br; - for standard output');
  withClientOptions(command).action(exportTo);
}

async function exportTo(file: string, options: ClientOptions): Promise<void> {
  const download = await new ApiClient(options.server).download(requestTo('GET /api/upload/export'));
  let exported = 0;
  async function* countLines(chunks: AsyncIterable<Buffer>): AsyncIterable<Buffer> {
    for await (const chunk of chunks) {
      for (let at = chunk.indexOf(0x0a); at >= 0; at = chunk.indexOf(0x0a, at + 1)) exported++;
      yield chunk;
    }
  }
  await writeWhole(file, (output) => pipeline(download, countLines, compressorFor(file), output));
  if (file !== '-') printResult(options, { exported }, [`Exported ${counted(exported, 'upload')} to ${file}.`]);
}

function compressorFor(file: string): Transform {
  if (/\.gz$/i.test(file)) return createGzip({ level: 3 });
  // The widest window lets a run refer back to the one before, whose names it mostly repeats.
  const params = {
    [constants.BROTLI_PARAM_QUALITY]: 4,
    [constants.BROTLI_PARAM_LGWIN]: constants.BROTLI_MAX_WINDOW_BITS,
  };
  return /\.br$/i.test(file) ? createBrotliCompress({ params }) : new PassThrough();
}
