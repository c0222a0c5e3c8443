import { randomBytes } from 'node:crypto';
import { createWriteStream } from 'node:fs';
import { readFile, rename, rm, stat } from 'node:fs/promises';
import type { Writable } from 'node:stream';
import { SMALL_INPUT } from '@libs/domain/limits';
import { unpack } from '@libs/support/compression';
import { codeOf, InvalidInput, messageOf, Unavailable } from '@libs/support/errors';
import { parseJson } from '@libs/support/json/json-cursor';
import { toPlainUtf8 } from '@libs/support/json/text-encoding';

const CAUSES = new Map([
  ['ENOENT', 'there is no such file or folder'],
  ['EISDIR', 'it is a folder'],
  ['EACCES', 'permission was denied'],
  ['ENOSPC', 'the disk is full'],
  ['Z_BUF_ERROR', 'the compressed data is cut off'],
]);

export function fileProblem(error: unknown): string {
  const code = codeOf(error);
  if (/^(Z_DATA|ERR__ERROR_)/.test(code)) return `the compressed data is damaged (${messageOf(error)})`;
  return CAUSES.get(code) ?? messageOf(error);
}

/** Writes beside the file and then renames, so that a failure leaves neither half a file nor a spoilt older one. */
export async function writeWhole<T>(file: string, write: (output: Writable) => Promise<T>): Promise<T> {
  const existing = await stat(file).catch(() => undefined);
  // A pipe or a device must not be replaced.
  const isInPlace = file === '-' || (existing !== undefined && !existing.isFile());
  const path = isInPlace ? file : `${file}.${randomBytes(4).toString('hex')}.partial`;
  try {
    const result = await write(file === '-' ? process.stdout : createWriteStream(path, { flush: !isInPlace }));
    if (!isInPlace) await rename(path, file);
    return result;
  } catch (error) {
    if (!isInPlace) await rm(path, { force: true }).catch(() => undefined);
    if (codeOf(error) === 'ECONNRESET') throw new Unavailable(`The server broke off, so ${file} was not written`);
    throw new InvalidInput(`Cannot write ${file}: ${fileProblem(error)}`);
  }
}

export async function readJsonFile<T>(file: string, read: (value: unknown) => T): Promise<T> {
  try {
    return read(parseJson(toPlainUtf8(await unpack(await readFile(file), SMALL_INPUT, 'It'), 'It'), 'It'));
  } catch (error) {
    throw new InvalidInput(`Cannot use ${file}: ${fileProblem(error)}`);
  }
}
