import type { OnApplicationShutdown } from '@nestjs/common';

/**
 * Closes what providers have opened, the last first. Their own hooks would not do: when one provider fails to start,
 * Nest calls no hook of the others, and an open connection or thread would keep the process alive.
 */
export class OpenResources implements OnApplicationShutdown {
  private readonly closers: (() => Promise<void>)[] = [];
  private isClosed = false;

  async open<Resource extends { close(): Promise<void> }>(open: () => Resource | Promise<Resource>): Promise<Resource> {
    // Nest makes providers side by side, and goes on with the others after one has failed.
    if (this.isClosed) throw new Error('The server is closing');
    const opening = Promise.resolve(open());
    this.closers.push(async () => (await opening.catch(() => undefined))?.close());
    return opening;
  }

  async close(): Promise<void> {
    this.isClosed = true;
    const errors: unknown[] = [];
    for (const close of this.closers.splice(0).reverse()) await close().catch((error: unknown) => errors.push(error));
    if (errors.length > 0) throw errors[0];
  }

  onApplicationShutdown(): Promise<void> {
    return this.close();
  }
}
