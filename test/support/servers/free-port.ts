import { once } from 'node:events';
import { type AddressInfo, createServer } from 'node:net';

/** Below the range that the system hands out, so that nothing else takes the port while its server restarts. */
export async function freePort(): Promise<number> {
  for (;;) {
    const probe = createServer().listen(20_000 + Math.floor(Math.random() * 10_000), '127.0.0.1');
    try {
      await once(probe, 'listening');
      const { port } = probe.address() as AddressInfo;
      await once(probe.close(), 'close');
      return port;
    } catch {
      continue;
    }
  }
}
