import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vite';

export default defineConfig({
  resolve: { alias: { '@libs': fileURLToPath(new URL('../../libs', import.meta.url)) } },
  // Nothing is inlined, since the content security policy allows only files.
  build: { outDir: '../../dist/apps/web', emptyOutDir: true, assetsInlineLimit: 0, modulePreload: false },
  server: { proxy: { '^/(api/|archive|commit/)': { target: 'http://127.0.0.1:5000', changeOrigin: false } } },
});
