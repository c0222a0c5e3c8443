import type { StreamableFile } from '@nestjs/common';
import type { LoadedUpload } from '@libs/read-models/runs/shown-uploads';
import { type Chunks, streamed } from '../../http/streamed-answers';

/** One is in memory at a time. */
type Uploads = readonly { load: () => Promise<LoadedUpload> }[];

export function uploadsAsJson(uploads: Uploads): Promise<StreamableFile> {
  async function* chunks(): Chunks {
    yield '[';
    for (const [index, { load }] of uploads.entries()) {
      if (index > 0) yield ',';
      yield* await chunksOf(await load());
    }
    yield ']';
  }
  return streamed(chunks());
}

export function uploadsAsNdjson(uploads: Uploads): Promise<StreamableFile> {
  async function* chunks(): Chunks {
    for (const { load } of uploads) {
      const [start, testResults, end] = await chunksOf(await load());
      yield* [start, onOneLine(testResults), `${end}\n`];
    }
  }
  return streamed(chunks(), 'application/x-ndjson');
}

/** `test_results` goes out as the bytes that came in. */
async function chunksOf({ run, testResultsJson, skipped = [] }: LoadedUpload): Promise<[string, Buffer, string]> {
  const header = { ...run, ...(skipped.length > 0 && { skipped }) };
  return [`${JSON.stringify(header).slice(0, -1)},"test_results":`, await testResultsJson(), '}'];
}

/** A line break in JSON can only be white space. */
function onOneLine(json: Buffer): Buffer {
  for (const lineBreak of [0x0a, 0x0d]) {
    for (let at = json.indexOf(lineBreak); at >= 0; at = json.indexOf(lineBreak, at)) json[at] = 0x20;
  }
  return json;
}
