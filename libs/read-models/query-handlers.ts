import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Type } from '@nestjs/common';

/**
 * The exports named `…Handler` of every `*.query` file in the read models' folders. They are found rather than listed
 * in each read model, which would make the projector's thread load Nest.
 */
export async function loadQueryHandlers(): Promise<Type[]> {
  const files = readdirSync(__dirname, { recursive: true, encoding: 'utf8' }).filter((file) =>
    file.endsWith('.query.js'),
  );
  const modules = await Promise.all(
    files.map((file) => import(pathToFileURL(join(__dirname, file)).href) as Promise<Record<string, Type>>),
  );
  return modules.flatMap((exported) =>
    Object.entries(exported).flatMap(([name, type]) => (name.endsWith('Handler') ? [type] : [])),
  );
}
