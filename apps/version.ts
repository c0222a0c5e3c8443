import { readFileSync } from 'node:fs';
import { join } from 'node:path';

const packageFile = join(__dirname, '../../package.json');

export const VERSION = (JSON.parse(readFileSync(packageFile, 'utf8')) as { version: string }).version;
