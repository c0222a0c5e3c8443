import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { Journal } from '@libs/event-log/journal';
import { openEventLog } from '@libs/event-log/open-event-log';
import { readStoreSettings } from '../../apps/server/runtime/settings/settings';
import { scratchFile, storeFolder } from './cleanup';
import { eventually } from './eventually';
import { BIN, type Environment, resultsdb, start } from './processes';
import { withDatabase } from './servers/mongodb';

export interface ServerOptions {
  data?: string;
  environment?: Environment;
  args?: string[];
  config?: object;
  /** A command that runs the server. */
  wrapper?: string[];
}

export interface Answer {
  status: number;
  body: any;
  headers: Headers;
}

/** A test's servers end with it, because idle ones would slow the rest of its file. Those of a `beforeAll` stay. */
let startedInTest: TestServer[] | undefined;
beforeEach(() => void (startedInTest = []));
afterEach(async () => {
  await Promise.all(startedInTest!.map((server) => server.stop('SIGKILL')));
  startedInTest = undefined;
});

/** The built server, as its own process on a free port. */
export class TestServer {
  readonly data: string;
  url = '';
  process!: ReturnType<typeof start>;

  private constructor(private readonly options: ServerOptions) {
    this.data = options.data ?? storeFolder();
  }

  static start(options: ServerOptions = {}) {
    const server = new TestServer(options);
    startedInTest?.push(server);
    return server.start();
  }

  async start() {
    const args = [BIN, 'serve', '--port', '0', '--data', this.data, ...(this.options.args ?? [])];
    if (this.options.config) args.push('--config', scratchFile('config.json', JSON.stringify(this.options.config)));
    const [command, ...rest] = [...(this.options.wrapper ?? []), process.execPath, ...args];
    const { child, output, ended } = (this.process = start(command!, rest, this.options.environment));
    this.url = await new Promise((ready, fail) => {
      child.stdout.on('data', () => {
        const port = /serving on http:\S+:(\d+)\n/.exec(output.stdout)?.[1];
        if (port) ready(`http://127.0.0.1:${port}`);
      });
      void ended.then(({ stderr }) => fail(new Error(`The server ended: ${stderr}`)));
    });
    return this;
  }

  stop(signal: NodeJS.Signals = 'SIGTERM') {
    this.process.child.kill(signal);
    return this.process.ended;
  }

  async restart({ withoutReadModels = false } = {}) {
    await this.stop();
    const mongoUrl = this.options.environment?.RESULTSDB_MONGODB_URL;
    if (withoutReadModels && mongoUrl) await withDatabase(mongoUrl, (database) => database.dropDatabase());
    else if (withoutReadModels) rmSync(join(this.data, 'read'), { recursive: true });
    await this.start();
    await this.healthy(200_000);
  }

  healthy(timeoutMs?: number) {
    return eventually(
      async () => expect(await this.get('/__health')).toMatchObject({ status: 200, body: 'ok' }),
      timeoutMs,
    );
  }

  async request(path: string, init: RequestInit = {}): Promise<Answer> {
    const response = await fetch(this.url + path, { redirect: 'manual', ...init });
    const text = await response.text();
    const isJson = response.headers.get('content-type')?.includes('/json') && text !== '';
    return { status: response.status, headers: response.headers, body: isJson ? JSON.parse(text) : text };
  }

  get(path: string, headers: Record<string, string> = {}) {
    return this.request(path, { headers });
  }

  post(path: string, body?: unknown, headers: Record<string, string> = {}) {
    const raw = typeof body === 'string' || body instanceof Uint8Array ? body : JSON.stringify(body);
    return this.request(path, {
      method: 'POST',
      body: raw,
      headers: { 'content-type': 'application/json', ...headers },
    });
  }

  /** The body of an answer that must be 200. */
  async read(path: string) {
    return succeeded(await this.get(path));
  }

  /** Where an answer that must be a redirect leads. */
  async redirect(path: string) {
    const { status, headers } = await this.get(path);
    expect({ path, status }).toEqual({ path, status: 302 });
    return headers.get('location');
  }

  /** The rows of all groups. */
  async rows(path: string): Promise<any[]> {
    return (await this.read(path)).flatMap((group: any) => group.results ?? group.urls);
  }

  async upload(...uploads: unknown[]) {
    let last;
    for (const upload of uploads) last = succeeded(await this.post('/api/upload', upload));
    return last;
  }

  async register(...commits: unknown[]) {
    for (const commit of commits) succeeded(await this.post('/api/commits/register', commit));
  }

  cli(args: string[], environment: Environment = {}, input?: Buffer, cwd?: string) {
    return resultsdb(args, { RESULTSDB_SERVER: this.url, ...environment }, input, cwd);
  }

  /** A command that must succeed. */
  async run(...args: Parameters<TestServer['cli']>) {
    const result = await this.cli(...args);
    if (result.code !== 0) throw new Error(`Expected exit 0, got ${JSON.stringify(result)}`);
    return result;
  }

  /** Every event in the log, read past the server. */
  async events() {
    const log = await openEventLog(readStoreSettings(this.data, this.options.environment ?? {}));
    const events = [];
    try {
      const head = await log.head();
      if (!head) return [];
      for await (const page of log.subscribe('', new AbortController().signal)) {
        for (const record of page) events.push({ ...record, event: (await new Journal(log).decode(record)) as any });
        if (page.at(-1)!.position >= head) break;
      }
      return events;
    } finally {
      await log.close();
    }
  }

  async eventTypes({ except = 'UploadProcessed' } = {}) {
    return (await this.events()).map(({ type }) => type).filter((type) => type !== except);
  }
}

function succeeded({ status, body }: Answer) {
  if (status !== 200) throw new Error(`Expected 200, got ${status}: ${JSON.stringify(body)}`);
  return body;
}
