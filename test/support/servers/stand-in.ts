import { EventEmitter, once } from 'node:events';
import { GossipService } from '@eventstore/db-client/generated/gossip_grpc_pb';
import { ClusterInfo, EndPoint, MemberInfo } from '@eventstore/db-client/generated/gossip_pb';
import { StreamsService } from '@eventstore/db-client/generated/streams_grpc_pb';
import { type AppendReq, type AppendResp, ReadReq, type ReadResp } from '@eventstore/db-client/generated/streams_pb';
import * as grpc from '@grpc/grpc-js';
import { atEnd } from '../cleanup';
import { freePort } from './free-port';
import * as messages from './stand-in-messages';
import { MAX_APPEND_SIZE, sizeOf, StandInStore } from './stand-in-store';

type ReadCall = grpc.ServerWritableStream<ReadReq, ReadResp>;

export interface StandInOptions {
  /** Nodes of one cluster share a store. */
  store?: StandInStore;
  tls?: { key: Buffer; cert: Buffer; login: string };
}

const CHECKPOINT_EVERY = 32;

/**
 * Speaks enough of EventStoreDB's gRPC protocol for the real client, and can misbehave on demand.
 * It proves our adapter, not the real server's rules.
 */
export class EventStoreStandIn {
  store: StandInStore;
  /** Calls get no answer. */
  isStalled = false;
  /** This many of the next appends are stored, and then answered with a timeout. */
  answersToLose = 0;
  /** Set on a follower. */
  leader?: EventStoreStandIn;
  readonly openReads = new Set<ReadCall>();
  readonly seen = { batchAppends: 0, eventsSent: 0 };
  private readonly changes = new EventEmitter().setMaxListeners(0);
  private server?: grpc.Server;

  private constructor(
    readonly port: number,
    private readonly options: StandInOptions,
  ) {
    this.store = options.store ?? new StandInStore();
    atEnd(() => this.stop());
  }

  get url() {
    return `esdb://127.0.0.1:${this.port}?tls=false`;
  }

  static async start(options: StandInOptions = {}) {
    return new EventStoreStandIn(await freePort(), options).start();
  }

  async start() {
    const server = (this.server = new grpc.Server({ 'grpc.max_receive_message_length': 16_767_216 }));
    server.addService(StreamsService, {
      append: (call: any, answer: any) => this.append(call, answer),
      read: (call: ReadCall) => void this.read(call),
      batchAppend: (call: any) => {
        this.seen.batchAppends++;
        call.end();
      },
    });
    server.addService(GossipService, { read: (_: unknown, answer: any) => answer(null, this.gossip()) });
    const { tls } = this.options;
    const credentials = tls
      ? grpc.ServerCredentials.createSsl(null, [{ private_key: tls.key, cert_chain: tls.cert }])
      : grpc.ServerCredentials.createInsecure();
    await new Promise((bound, fail) => {
      server.bindAsync(`127.0.0.1:${this.port}`, credentials, (error) => (error ? fail(error) : bound(undefined)));
    });
    return this;
  }

  stop() {
    this.server?.forceShutdown();
  }

  async dropConnections() {
    this.stop();
    await new Promise(setImmediate);
    await this.start();
  }

  get subscriptions() {
    return [...this.openReads].filter((call) => call.request.getOptions()!.hasSubscription());
  }

  endSubscriptionsCleanly() {
    for (const call of this.subscriptions) call.end();
  }

  private append(call: grpc.ServerReadableStream<AppendReq, AppendResp>, answer: grpc.sendUnaryData<AppendResp>) {
    const requests: AppendReq[] = [];
    call.on('data', (request) => requests.push(request));
    call.on('end', () => {
      if (this.isStalled || call.cancelled || requests.length < 2) return;
      const refusal = this.refusal(call.metadata);
      if (refusal) return answer(refusal);
      const options = requests[0]!.getOptions()!;
      if (!options.hasNoStream() && !options.hasRevision()) return answer(failure(grpc.status.UNIMPLEMENTED));
      const events = requests.slice(1).map(messages.proposedEvent);
      if (events.reduce((size, event) => size + sizeOf(event), 0) > MAX_APPEND_SIZE) {
        const details = { exception: 'maximum-append-size-exceeded', 'maximum-append-size': `${MAX_APPEND_SIZE}` };
        return answer(failure(grpc.status.INVALID_ARGUMENT, details));
      }
      const stream = messages.nameOf(options.getStreamIdentifier());
      const expected = options.hasNoStream() ? -1 : Number(options.getRevision());
      const outcome = this.store.append(stream, expected, events);
      this.changes.emit('change');
      if (outcome === 'conflict') return answer(null, messages.wrongRevision(this.store.stream(stream).length - 1));
      if (this.answersToLose > 0 && this.answersToLose--) return answer(failure(grpc.status.ABORTED));
      answer(null, messages.appended(expected + events.length, outcome === 'repeat' ? undefined : outcome.position));
    });
  }

  private async read(call: ReadCall) {
    const closed = new AbortController();
    this.openReads.add(call);
    for (const ending of ['cancelled', 'finish', 'error']) {
      call.on(ending, () => {
        this.openReads.delete(call);
        closed.abort();
      });
    }
    if (this.isStalled) return;
    const refusal = this.refusal(call.metadata);
    if (refusal) return void call.emit('error', refusal);
    const options = call.request.getOptions()!;
    try {
      for await (const message of options.hasSubscription()
        ? this.follow(options, closed.signal)
        : this.list(options)) {
        if (call.writableEnded || closed.signal.aborted) return;
        if (message.hasEvent()) this.seen.eventsSent++;
        if (!call.write(message)) await once(call, 'drain', { signal: closed.signal });
      }
      call.end();
    } catch (error) {
      if (!closed.signal.aborted) throw error;
    }
  }

  /** A read forwards includes its start position, and one backwards does not. */
  private list(options: ReadReq.Options) {
    const count = Number(options.getCount());
    if (options.hasStream()) {
      const name = messages.nameOf(options.getStream()!.getStreamIdentifier());
      const events = this.store.stream(name).slice(Number(options.getStream()!.getRevision()));
      return this.store.stream(name).length > 0
        ? events.slice(0, count).map(messages.eventMessage)
        : [messages.notFound(name)];
    }
    const from = startOf(options);
    const isBackwards = Number(options.getReadDirection()) === 1;
    const events = this.store.all.filter(({ position }) => (isBackwards ? position < from : position >= from));
    return (isBackwards ? events.reverse() : events).slice(0, count).map(messages.eventMessage);
  }

  /** A subscription leaves out its start position. Its checkpoints count all events, matching or not. */
  private async *follow(options: ReadReq.Options, signal: AbortSignal) {
    const prefixes = options.getFilter()?.getStreamIdentifier()?.getPrefixList() ?? [''];
    const { all } = this.store;
    let next = all.filter(({ position }) => position <= startOf(options)).length;
    yield messages.confirmation();
    for (let isLive = false; ; isLive = true) {
      for (; next < all.length && !this.isStalled; next++) {
        const event = all[next]!;
        if (prefixes.some((prefix) => event.stream.startsWith(prefix))) yield messages.eventMessage(event);
        if (next % CHECKPOINT_EVERY === 0) yield messages.checkpoint(event.position);
      }
      if (!isLive) yield* [messages.checkpoint(all.at(-1)!.position), messages.caughtUp()];
      if (next === all.length || this.isStalled) await once(this.changes, 'change', { signal });
    }
  }

  private refusal(metadata: grpc.Metadata) {
    const login = this.options.tls?.login;
    if (login && metadata.get('authorization')[0] !== `Basic ${Buffer.from(login).toString('base64')}`) {
      return failure(grpc.status.UNAUTHENTICATED);
    }
    if (!this.leader || metadata.get('requires-leader')[0] !== 'true') return undefined;
    const leader = { 'leader-endpoint-host': '127.0.0.1', 'leader-endpoint-port': `${this.leader.port}` };
    return failure(grpc.status.NOT_FOUND, { exception: 'not-leader', ...leader });
  }

  private gossip() {
    const endpoint = new EndPoint().setAddress('127.0.0.1').setPort((this.leader ?? this).port);
    const leader = new MemberInfo().setIsAlive(true).setState(MemberInfo.VNodeState.LEADER).setHttpEndPoint(endpoint);
    return new ClusterInfo().setMembersList([leader]);
  }
}

function startOf(options: ReadReq.Options) {
  const all = options.getAll()!;
  return all.hasPosition() ? BigInt(all.getPosition()!.getCommitPosition()) : all.hasEnd() ? 2n ** 64n : -1n;
}

function failure(code: grpc.status, trailers: Record<string, string> = {}) {
  const metadata = new grpc.Metadata();
  for (const [key, value] of Object.entries(trailers)) metadata.set(key, value);
  return { code, details: grpc.status[code], metadata };
}
