// What the command needs from beside its own code. In resultsdb.mjs, vite.config.mjs replaces this module.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';

export const workerFile = (): string => join(__dirname, 'trace-worker.js');

export const demanglerBytes = (): Buffer => readFileSync(require.resolve('gecko-profiler-demangle/index_bg.wasm'));
