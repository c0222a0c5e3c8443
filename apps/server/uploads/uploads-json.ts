import { Readable } from 'node:stream';
import type { FoundUpload } from '@libs/read-models/runs/find-uploads.query';

/** The uploads as a JSON list, one in memory at a time. `test_results` goes out as the bytes that came in. */
export function uploadsAsJson(uploads: readonly FoundUpload[]): Readable {
  async function* chunks(): AsyncIterable<string | Buffer> {
    yield '[';
    for (const [index, upload] of uploads.entries()) {
      const { run, testResultsJson } = await upload.load();
      yield `${index > 0 ? ',' : ''}${JSON.stringify(run).slice(0, -1)},"test_results":`;
      yield await testResultsJson();
      yield '}';
    }
    yield ']';
  }
  return Readable.from(chunks(), { objectMode: false });
}
