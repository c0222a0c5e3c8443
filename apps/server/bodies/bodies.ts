import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import type { FastifyRequest } from 'fastify';
import { Piscina } from 'piscina';
import { codeOf, TooLarge } from '@libs/domain/errors';
import type { JsonObject } from '@libs/domain/json/values';
import { type Limits, LIMITS } from '@libs/domain/limits';
import type { ArchiveLibrary } from '@libs/integrations/archives/archive-library';
import type { HandOver } from '@libs/replay/hand-over';
import { type ArchiveForm, readArchiveForm } from './archive-form';
import { BodyBudget, type BodyShare } from './body-budget';
import { decodeContent } from './content-encoding';
import { accepted, type Intake, type IntakeTask, type Prepared } from './intake';
import { readChunks } from './read-chunks';
import { readFields } from './read-fields';

const MOST_THREADS = 4;

export type BodyKind = keyof Prepared | 'fields' | 'archive';

/** Reads request bodies, each once: the guard needs the key in one before the controller needs the rest. */
export class Bodies {
  readonly budget: BodyBudget;
  private readonly uploads = new WeakMap<FastifyRequest, Promise<Intake>>();
  private readonly forms = new WeakMap<FastifyRequest, Promise<JsonObject>>();
  private readonly archives = new WeakMap<FastifyRequest, Promise<ArchiveForm>>();
  private readonly threads = new Piscina<IntakeTask, Intake>({
    filename: join(__dirname, 'intake.worker.js'),
    minThreads: 1,
    maxThreads: Math.min(MOST_THREADS, availableParallelism()),
    idleTimeout: 60_000,
  });

  constructor(
    private readonly handOver: HandOver,
    private readonly library: ArchiveLibrary,
    private readonly limits: Limits,
  ) {
    this.budget = new BodyBudget(limits.bytesInFlight);
  }

  async prepared<Kind extends keyof Prepared>(request: FastifyRequest, kind: Kind): Promise<Prepared[Kind]> {
    const { testResults, ...upload } = accepted(await this.prepare(request, kind));
    if (testResults) this.handOver.offer({ bodyDigest: upload.body.digest, testResults });
    return upload as Prepared[Kind];
  }

  /** The fields of a small body, less `api_key`. */
  async fields(request: FastifyRequest): Promise<JsonObject> {
    const { api_key, ...fields } = await this.parse(request);
    return fields;
  }

  archive(request: FastifyRequest): Promise<ArchiveForm> {
    return once(this.archives, request, () => readArchiveForm(request, this.library));
  }

  /** For when the request has been answered, however it went. */
  async release(request: FastifyRequest): Promise<void> {
    await (await this.archives.get(request)?.catch(() => undefined))?.file?.discard();
  }

  async keyIn(request: FastifyRequest, kind: BodyKind): Promise<unknown> {
    if (kind === 'archive') return (await this.archive(request)).fields.api_key;
    if (kind === 'fields') return (await this.parse(request)).api_key;
    const intake = await this.prepare(request, kind);
    // A bot whose body was cut off before its key should hear that, not that it sent no key.
    if (!intake.sender) accepted(intake);
    return intake.sender?.apiKey;
  }

  close(): Promise<void> {
    return this.threads.destroy();
  }

  private prepare(request: FastifyRequest, kind: keyof Prepared): Promise<Intake> {
    return this.withinBudget(this.uploads, request, async (share) => {
      // Joining them here would copy the body on this thread, and leave it as much garbage again to collect.
      const chunks = await readChunks(request.raw, share, { bytes: this.limits.uploadBytes, name: 'uploadBytes' });
      const transferList = chunks.map(({ buffer }) => buffer as ArrayBuffer);
      const task: IntakeTask = {
        kind,
        chunks,
        contentType: request.headers['content-type'],
        query: { ...(request.query as IntakeTask['query']) },
        contentEncoding: request.headers['content-encoding'],
        keepResults: this.handOver.isWanted,
        limits: this.limits,
      };
      return this.threads.run(task, { transferList }).catch((error: unknown) => {
        throw codeOf(error) === 'ERR_WORKER_OUT_OF_MEMORY'
          ? new TooLarge('The upload needs more memory than the server has. Send it in shards')
          : error;
      });
    });
  }

  private parse(request: FastifyRequest): Promise<JsonObject> {
    return this.withinBudget(this.forms, request, async (share) => {
      const { 'content-encoding': encoding, 'content-type': type } = request.headers;
      const bytes = Buffer.concat(
        await readChunks(request.raw, share, { bytes: LIMITS.fieldBytes, name: 'for any body but an upload' }),
      );
      return readFields(await decodeContent(bytes, encoding, LIMITS.fieldBytes), type);
    });
  }

  private withinBudget<Value>(
    cache: WeakMap<FastifyRequest, Promise<Value>>,
    request: FastifyRequest,
    read: (share: BodyShare) => Promise<Value>,
  ): Promise<Value> {
    return once(cache, request, () => {
      const share = this.budget.share();
      return read(share).finally(() => share.release());
    });
  }
}

function once<Value>(cache: WeakMap<FastifyRequest, Value>, request: FastifyRequest, make: () => Value): Value {
  if (!cache.has(request)) cache.set(request, make());
  return cache.get(request)!;
}
