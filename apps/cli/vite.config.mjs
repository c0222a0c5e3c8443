// Builds resultsdb.mjs: every client command and its dependencies, in one file.
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { brotliCompressSync } from 'node:zlib';
import { defineConfig, normalizePath } from 'vite';

const pathOf = (relative) => normalizePath(fileURLToPath(new URL(relative, import.meta.url)));
const { version } = JSON.parse(readFileSync(pathOf('../../package.json'), 'utf8'));

/** The file has no package.json beside it to read its version from. */
const fixedVersion = {
  name: 'fixed-version',
  load: (id) => (id === pathOf('../version.ts') ? `export const VERSION = ${JSON.stringify(version)};` : null),
};

/** It has no other file beside it either, so it starts threads from itself and carries the demangler. */
const ownFiles = {
  name: 'own-files',
  load(id) {
    if (id !== pathOf('build-times/own-files.ts')) return null;
    const demangler = readFileSync(new URL(import.meta.resolve('gecko-profiler-demangle/index_bg.wasm')));
    return `import { fileURLToPath } from 'node:url';
      import { brotliDecompressSync } from 'node:zlib';
      export const workerFile = () => fileURLToPath(import.meta.url);
      export const demanglerBytes = () =>
        brotliDecompressSync(Buffer.from('${brotliCompressSync(demangler).toString('base64')}', 'base64'));`;
  },
};

export default defineConfig({
  plugins: [fixedVersion, ownFiles],
  resolve: { alias: { '@libs': pathOf('../../libs') } },
  ssr: { noExternal: true },
  build: {
    ssr: 'single-file.ts',
    target: 'node20.19',
    outDir: '../../dist/apps/client',
    emptyOutDir: true,
    // It runs beside a CI's key, so it is left readable. Only the comments go, to keep it under 1 MB.
    minify: false,
    rolldownOptions: {
      output: { entryFileNames: 'resultsdb.mjs', codeSplitting: false, comments: { legal: true, jsdoc: false } },
    },
  },
});
