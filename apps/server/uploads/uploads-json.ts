import { Readable } from 'node:stream';
import { StreamableFile } from '@nestjs/common';
import type { LoadedUpload } from '@libs/read-models/runs/shown-uploads';

type Uploads = readonly { load: () => Promise<LoadedUpload> }[];

export function uploadsAsJson(uploads: Uploads): Promise<StreamableFile> {
  async function* chunks(): AsyncIterable<string | Buffer> {
    yield '[';
    for (const [index, { load }] of uploads.entries()) {
      if (index > 0) yield ',';
      yield* await chunksOf(await load());
    }
    yield ']';
  }
  return streamed(uploads, chunks(), 'application/json; charset=utf-8');
}

export function uploadsAsNdjson(uploads: Uploads): Promise<StreamableFile> {
  async function* chunks(): AsyncIterable<string | Buffer> {
    for (const { load } of uploads) {
      const [start, testResults, end] = await chunksOf(await load());
      yield* [start, onOneLine(testResults), `${end}\n`];
    }
  }
  return streamed(uploads, chunks(), 'application/x-ndjson');
}

/** One upload is in memory at a time. */
async function streamed(
  uploads: Uploads,
  chunks: AsyncIterable<string | Buffer>,
  type: string,
): Promise<StreamableFile> {
  // Once the answer has begun, a log that is away can no longer be told as a 503.
  await uploads[0]?.load();
  return new StreamableFile(Readable.from(chunks, { objectMode: false }), { type });
}

/** `test_results` goes out as the bytes that came in. */
async function chunksOf({ run, testResultsJson }: LoadedUpload): Promise<[string, Buffer, string]> {
  return [`${JSON.stringify(run).slice(0, -1)},"test_results":`, await testResultsJson(), '}'];
}

/** A line break in JSON can only be white space. */
function onOneLine(json: Buffer): Buffer {
  for (const lineBreak of [0x0a, 0x0d]) {
    for (let at = json.indexOf(lineBreak); at >= 0; at = json.indexOf(lineBreak, at)) json[at] = 0x20;
  }
  return json;
}
