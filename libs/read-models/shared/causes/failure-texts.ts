import type { Cause } from '@libs/analysis/clusters/causes';
import { readAll, type TableReader } from '@libs/read-store/read-store';
import { keyText } from '@libs/read-store/table';
import { asBuffer } from '@libs/support/bytes';
import { Unavailable } from '@libs/support/errors';
import { failureTexts, type PartKey } from '../../clusters/clusters.tables';
import type { TestInRun } from '../blocks/test-in-run';
import { historyOf, type RunKey } from '../runs/run-key';

export interface FailureText {
  test: number;
  cause: Cause;
  message: string;
}

/** One failure of a part. */
export interface FailureInPart {
  key: PartKey;
  test: number;
}

/** A line of JSON for each, so that one can be read without parsing the rest. */
export function encodeTexts(texts: readonly FailureText[]): Uint8Array {
  return Buffer.from(
    texts.map(({ test, cause, message }) => `\n${JSON.stringify([test, cause.id, cause.title, message])}`).join(''),
  );
}

function decodeLine(line: string): FailureText {
  const [test, id, title, message] = JSON.parse(line) as [number, string, string, string];
  return { test, cause: { id, title }, message };
}

function findText(bytes: Uint8Array, test: number): FailureText | undefined {
  const texts = asBuffer(bytes);
  const start = texts.indexOf(`\n[${test},`);
  const end = texts.indexOf('\n', start + 1);
  return start < 0 ? undefined : decodeLine(texts.toString('utf8', start + 1, end < 0 ? undefined : end));
}

/** Each part is read once, however many of the failures are in it. */
export async function textsOf(tables: TableReader, failures: readonly FailureInPart[]): Promise<FailureText[]> {
  const keys = failures.map(({ key }) => keyText(failureTexts, key));
  const distinct = new Map(keys.map((text, at) => [text, failures[at]!.key]));
  const rows = await tables.getMany(failureTexts, [...distinct.values()]);
  const parts = new Map([...distinct.keys()].map((text, at) => [text, rows[at]?.texts]));
  return failures.map(({ test }, at) => {
    const part = parts.get(keys[at]!);
    const text = part && findText(part, test);
    if (!text) throw new Unavailable('A run was replaced or retracted while it was being read. Try again.');
    return text;
  });
}

/** By test number. */
async function causesInRun(tables: TableReader, run: RunKey): Promise<Map<number, Cause>> {
  const where = { ...historyOf(run), uuid: run.uuid, startTime: run.startTime, sdk: run.sdk };
  const lines = (await readAll(tables, failureTexts, { where })).flatMap(({ texts }) =>
    asBuffer(texts).toString().split('\n').slice(1),
  );
  return new Map(lines.map(decodeLine).map(({ test, cause }) => [test, cause]));
}

/** The cause of each, where it has some text. Each run is read once. */
export async function causesOf(tables: TableReader, places: readonly TestInRun[]): Promise<(Cause | undefined)[]> {
  const causes = new Map<RunKey, Map<number, Cause>>();
  for (const { run } of places) if (!causes.has(run)) causes.set(run, await causesInRun(tables, run));
  return places.map(({ run, number }) => causes.get(run)!.get(number));
}
