import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import type { FastifyRequest } from 'fastify';
import { Piscina } from 'piscina';
import { type Limits, SMALL_INPUT } from '@libs/domain/limits';
import type { ArchiveLibrary } from '@libs/integrations/archives/archive-library';
import type { ParsedUploadChannel } from '@libs/replay/parsed-upload-channel';
import { passwordOf } from '@libs/reports/benchmarks/perf-passwords';
import { codeOf, TooLarge } from '@libs/support/errors';
import { toPlainUtf8 } from '@libs/support/json/text-encoding';
import { type JsonObject, parseOrUndefined } from '@libs/support/json/values';
import { type ArchiveForm, readArchiveForm } from './archive-form';
import { type BufferedBody, bytesOf } from './buffered-body';
import { decodeContent } from './content-encoding';
import { type ParseOutcome, type ParseTask, type Prepared, uploadOrThrow } from './parse-task';
import { readFields } from './read-fields';
import { RequestQueue } from './request-queue';

const MOST_THREADS = 4;

export type BodyKind = keyof Prepared | 'fields' | 'archive' | 'perf-reports';

/** Reads request bodies, each once: the guard needs the key in one before the controller needs the rest. */
export class RequestBodies {
  private readonly uploads = new WeakMap<FastifyRequest, Promise<ParseOutcome>>();
  private readonly forms = new WeakMap<FastifyRequest, Promise<JsonObject>>();
  private readonly lists = new WeakMap<FastifyRequest, Promise<unknown[] | undefined>>();
  private readonly archives = new WeakMap<FastifyRequest, Promise<ArchiveForm>>();
  private readonly threads = new Piscina<ParseTask, ParseOutcome>({
    filename: join(__dirname, 'parse-upload.worker.js'),
    minThreads: 1,
    maxThreads: Math.min(MOST_THREADS, availableParallelism()),
    idleTimeout: 60_000,
  });

  constructor(
    private readonly parsedUploads: ParsedUploadChannel,
    private readonly library: ArchiveLibrary,
    readonly waiting: RequestQueue,
    private readonly limits: Limits,
  ) {}

  /** An upload or a set of reports, validated and compressed on a worker thread. */
  async prepared<Kind extends keyof Prepared>(request: FastifyRequest, kind: Kind): Promise<Prepared[Kind]> {
    const { testResults, ...upload } = uploadOrThrow(await this.prepare(request, kind));
    if (testResults) this.parsedUploads.offer({ bodyDigest: upload.body.digest, testResults });
    return upload as Prepared[Kind];
  }

  /** The fields of a small body, less `api_key`. */
  async fields(request: FastifyRequest): Promise<JsonObject> {
    const { api_key, ...fields } = await this.parseFields(request);
    return fields;
  }

  /** Undefined unless the body is a JSON list. */
  list(request: FastifyRequest): Promise<unknown[] | undefined> {
    const read = async (body: BufferedBody): Promise<unknown[] | undefined> => {
      const bytes = await decodeContent(bytesOf(body), request.headers['content-encoding'], SMALL_INPUT);
      const value = parseOrUndefined(toPlainUtf8(bytes, 'The body').toString());
      return Array.isArray(value) ? (value as unknown[]) : undefined;
    };
    return cached(this.lists, request, () => this.waiting.hold(request.raw, SMALL_INPUT, read));
  }

  archive(request: FastifyRequest): Promise<ArchiveForm> {
    return cached(this.archives, request, () => readArchiveForm(request, this.library));
  }

  /** Deletes an archive's temporary file. It is for when the request has been answered, however that went. */
  async release(request: FastifyRequest): Promise<void> {
    await (await this.archives.get(request)?.catch(() => undefined))?.file?.discard();
  }

  /** The body's `api_key`. */
  async keyIn(request: FastifyRequest, kind: BodyKind): Promise<unknown> {
    if (kind === 'archive') return (await this.archive(request)).fields.api_key;
    if (kind === 'perf-reports') return passwordOf((await this.list(request))?.[0]);
    if (kind === 'fields') return (await this.parseFields(request)).api_key;
    const parsed = await this.prepare(request, kind);
    // A bot whose body was cut off before its key should hear that, not that it sent no key.
    if (!parsed.sender) uploadOrThrow(parsed);
    return parsed.sender?.apiKey;
  }

  close(): Promise<void> {
    return this.threads.destroy();
  }

  private prepare(request: FastifyRequest, kind: keyof Prepared): Promise<ParseOutcome> {
    const limit = { bytes: this.limits.uploadBytes, name: 'uploadBytes' };
    return cached(this.uploads, request, () =>
      this.waiting.hold(request.raw, limit, (body) => this.parseOnThread(request, kind, body)),
    );
  }

  private parseOnThread(
    { headers, query }: FastifyRequest,
    kind: keyof Prepared,
    body: BufferedBody,
  ): Promise<ParseOutcome> {
    // Joining the chunks here would copy the body on this thread, and leave it as much garbage again to collect.
    const transferList = body.chunks.map(({ buffer }) => buffer as ArrayBuffer);
    const task: ParseTask = {
      kind,
      body,
      contentType: headers['content-type'],
      query: { ...(query as ParseTask['query']) },
      contentEncoding: headers['content-encoding'],
      keepResults: this.parsedUploads.isWanted,
      limits: this.limits,
    };
    return this.threads.run(task, { transferList }).catch((error: unknown) => {
      throw codeOf(error) === 'ERR_WORKER_OUT_OF_MEMORY'
        ? new TooLarge('The upload needs more memory than the server has. Send it in shards')
        : error;
    });
  }

  private parseFields(request: FastifyRequest): Promise<JsonObject> {
    const { 'content-encoding': encoding, 'content-type': type } = request.headers;
    const read = async (body: BufferedBody): Promise<JsonObject> =>
      readFields(await decodeContent(bytesOf(body), encoding, SMALL_INPUT), type);
    return cached(this.forms, request, () => this.waiting.hold(request.raw, SMALL_INPUT, read));
  }
}

function cached<Value>(cache: WeakMap<FastifyRequest, Value>, request: FastifyRequest, make: () => Value): Value {
  if (!cache.has(request)) cache.set(request, make());
  return cache.get(request)!;
}
