import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

// The source is one folder below it, and the build two.
const packageFile = ['../package.json', '../../package.json'].map((path) => join(__dirname, path)).find(existsSync)!;

export const VERSION = (JSON.parse(readFileSync(packageFile, 'utf8')) as { version: string }).version;
