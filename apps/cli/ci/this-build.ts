import { readFileSync } from 'node:fs';
import { parseOrUndefined } from '@libs/support/json/values';
import { type CiBuild, ciBuildOf } from './ci-build';

export function thisBuild(): CiBuild {
  return ciBuildOf(process.env, (path) => parseOrUndefined(readText(path) ?? ''), readText);
}

function readText(path: string): string | undefined {
  try {
    return readFileSync(path, 'utf8');
  } catch {
    // A job in a container of its own may have the variable and not the file.
    return undefined;
  }
}
