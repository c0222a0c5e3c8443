import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';

/** The built server as its own process, on a data folder of its own. */
export class Server {
  url = '';
  private readonly data = mkdtempSync(join(tmpdir(), 'resultsdb-bench-'));
  private child!: ChildProcess;

  constructor(private readonly environment: Record<string, string> = {}) {}

  async start() {
    const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith('RESULTSDB_'));
    const env = { ...Object.fromEntries(inherited), ...this.environment };
    const flags = process.env.BENCH_NODE_FLAGS?.split(' ') ?? [];
    this.child = spawn(
      process.execPath,
      [...flags, 'dist/apps/cli/main.js', 'serve', '--port', '0', '--data', this.data],
      { env },
    );
    createInterface({ input: this.child.stderr! }).on(
      'line',
      (line) => line.includes('"level":30') || console.error(line),
    );
    for await (const line of createInterface({ input: this.child.stdout! }))
      return void (this.url = line.split(' ').at(-1)!);
    throw new Error('The server did not start');
  }

  async stop() {
    if (this.child.exitCode === null && this.child.kill()) await once(this.child, 'exit');
  }

  /** Of all its threads, since it started. */
  peakMegabytes() {
    return this.megabytes('VmHWM');
  }

  /** Only Linux tells. */
  megabytes(field = 'VmRSS') {
    if (process.platform !== 'linux') return NaN;
    const status = readFileSync(`/proc/${this.child.pid}/status`, 'utf8');
    return (Number(new RegExp(`${field}:\\s*(\\d+)`).exec(status)![1]) * 1024) / 1e6;
  }

  bytesIn(folder: string) {
    const files = readdirSync(join(this.data, folder));
    return files.reduce((sum, file) => sum + statSync(join(this.data, folder, file)).size, 0);
  }

  static async with<T>(environment: Record<string, string>, work: (server: Server) => Promise<T>) {
    const server = new Server(environment);
    try {
      await server.start();
      return await work(server);
    } finally {
      await server.stop();
      rmSync(server.data, { recursive: true });
    }
  }
}
