import { rmSync } from 'node:fs';

export default async function stopServers() {
  rmSync(process.env.TEST_MODULE_CACHE, { recursive: true, force: true });
  await Promise.all(globalThis.testContainers.map((container) => container.stop()));
}
