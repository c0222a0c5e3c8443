import { EventEmitter, once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { GossipService } from '@eventstore/db-client/generated/gossip_grpc_pb';
import { ClusterInfo, EndPoint, MemberInfo } from '@eventstore/db-client/generated/gossip_pb';
import { OperationsService } from '@eventstore/db-client/generated/operations_grpc_pb';
import { ScavengeResp } from '@eventstore/db-client/generated/operations_pb';
import { StreamsService } from '@eventstore/db-client/generated/streams_grpc_pb';
import {
  type AppendReq,
  type AppendResp,
  DeleteResp,
  type ReadReq,
  type ReadResp,
  TombstoneResp,
} from '@eventstore/db-client/generated/streams_pb';
import * as grpc from '@grpc/grpc-js';
import { atEnd } from '../cleanup';
import { freePort } from './free-port';
import * as messages from './stand-in-messages';
import { readAll, readStream, streamOf, subscribeToAll } from './stand-in-reads';
import { MAX_APPEND_SIZE, sizeOf, StandInStore, type StoredEvent } from './stand-in-store';

type ReadCall = grpc.ServerWritableStream<ReadReq, ReadResp>;

export interface StandInOptions {
  /** Nodes of one cluster share a store. */
  store?: StandInStore;
  /** Each user's password. Only `admin` is in `$admins`. */
  tls?: { key: Buffer; cert: Buffer; users: Record<string, string> };
}

/** Speaks enough of EventStoreDB's gRPC protocol for the real client, keeps its rules, and can misbehave on demand. */
export class EventStoreStandIn {
  store: StandInStore;
  /** Calls get no answer. */
  isStalled = false;
  /** The cluster has no leader. */
  isElecting = false;
  /** This many of the next appends are stored, and then answered with a timeout. */
  answersToLose = 0;
  /** For this long an append is written, but not yet answered or shown in its stream. A repeat meanwhile is dropped. */
  indexDelayMs = 0;
  /** How long a filtered read of `$all` takes to find anything. */
  scanDelayMs = 0;
  /** Every subscription is confirmed, and then ended with this error. */
  subscriptionError?: string;
  /** Set on a follower. */
  leader?: EventStoreStandIn;
  readonly openReads = new Set<ReadCall>();
  readonly seen = { appends: 0, batchAppends: 0, droppedRepeats: 0, eventsSent: 0, subscriptions: 0 };
  private readonly unindexed = new Set<StoredEvent | undefined>();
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
      delete: (call: any, answer: any) => this.delete('delete', call, answer),
      tombstone: (call: any, answer: any) => this.delete('tombstone', call, answer),
      batchAppend: (call: any) => {
        this.seen.batchAppends++;
        call.end();
      },
    });
    server.addService(GossipService, {
      read: (_: unknown, answer: any) => this.isStalled || answer(null, this.gossip()),
    });
    server.addService(OperationsService, {
      startScavenge: (call: any, answer: any) => {
        const refusal = this.refusal(call.metadata, '$scavenges');
        answer(refusal, refusal ? undefined : new ScavengeResp().setScavengeId(this.store.scavenge()));
      },
    });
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
      this.write(call.metadata, requests).then((response) => answer(null, response), answer);
    });
  }

  private async write(metadata: grpc.Metadata, [header, ...rest]: AppendReq[]) {
    this.seen.appends++;
    const options = header!.getOptions()!;
    const stream = messages.nameOf(options.getStreamIdentifier());
    const refusal = this.refusal(metadata, stream);
    if (refusal) throw refusal;
    if (options.hasStreamExists()) throw messages.failure(grpc.status.UNIMPLEMENTED, 'The stand-in lacks this');
    const events = rest.map(messages.proposedEvent);
    if (events.reduce((size, event) => size + sizeOf(event), 0) > MAX_APPEND_SIZE)
      throw messages.tooLarge(MAX_APPEND_SIZE);
    const expected = options.hasAny() ? 'any' : options.hasNoStream() ? -1 : Number(options.getRevision());
    const outcome = this.store.append(stream, expected, events);
    if (outcome === 'tombstoned') throw messages.streamDeleted(stream);
    if (outcome === 'conflict') return messages.wrongRevision(this.store.lastRevision(stream));
    const revision = outcome === 'repeat' ? Number(expected) + events.length : outcome.revision;
    if (outcome !== 'repeat') await this.index(outcome);
    else if (this.unindexed.has(this.store.eventAt(stream, revision))) {
      this.seen.droppedRepeats++;
      await sleep(this.indexDelayMs);
      throw messages.timedOut('CommitTimeout');
    }
    if (this.answersToLose > 0 && this.answersToLose--) throw messages.timedOut('CommitTimeout');
    return messages.appended(revision, outcome === 'repeat' ? undefined : outcome.position);
  }

  private async index(event: StoredEvent) {
    if (this.indexDelayMs > 0) {
      this.unindexed.add(event);
      await sleep(this.indexDelayMs);
      this.unindexed.delete(event);
    }
    this.changes.emit('change');
  }

  private delete(how: 'delete' | 'tombstone', call: grpc.ServerUnaryCall<any, any>, answer: grpc.sendUnaryData<any>) {
    const options = call.request.getOptions();
    const stream = messages.nameOf(options.getStreamIdentifier());
    const refusal = this.refusal(call.metadata, stream);
    if (refusal) return answer(refusal);
    if (!options.hasAny()) return answer(messages.failure(grpc.status.UNIMPLEMENTED, 'The stand-in lacks this'));
    if (this.store.read(stream) === 'tombstoned') return answer(messages.streamDeleted(stream));
    this.store[how](stream);
    this.changes.emit('change');
    answer(null, how === 'delete' ? new DeleteResp() : new TombstoneResp());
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
    try {
      for await (const message of this.answersTo(call, closed.signal)) {
        if (call.writableEnded || closed.signal.aborted) return;
        if (message.hasEvent()) this.seen.eventsSent++;
        if (!call.write(message)) await once(call, 'drain', { signal: closed.signal });
      }
      call.end();
    } catch (error) {
      if (!closed.signal.aborted) call.emit('error', error);
    }
  }

  private async *answersTo({ request, metadata }: ReadCall, signal: AbortSignal) {
    const options = request.getOptions()!;
    const refusal = this.refusal(metadata, streamOf(options));
    if (refusal) throw refusal;
    if (options.hasStream()) return yield* readStream(this.store, options, (event) => !this.unindexed.has(event));
    if (!options.hasSubscription()) {
      if (options.hasFilter() && this.scanDelayMs > 0) await sleep(this.scanDelayMs);
      return yield* readAll(this.store, options);
    }
    this.seen.subscriptions++;
    if (this.subscriptionError) {
      yield messages.confirmation();
      throw messages.failure(grpc.status.UNKNOWN, this.subscriptionError);
    }
    const nextChange = () => once(this.changes, 'change', { signal });
    yield* subscribeToAll(this.store, options, { isStalled: () => this.isStalled, nextChange });
  }

  private refusal(metadata: grpc.Metadata, stream: string) {
    const denial = this.denial(metadata, stream);
    if (denial) return denial;
    if (this.isElecting) return messages.failure(grpc.status.UNAVAILABLE, 'Server Is Not Ready');
    return this.leader && metadata.get('requires-leader')[0] === 'true' ? messages.notLeader(this.leader.port) : null;
  }

  /** A call without a login is not turned away as such: it is an anonymous user, who may do nothing. */
  private denial(metadata: grpc.Metadata, stream: string) {
    const users = this.options.tls?.users;
    if (!users) return undefined;
    const [login] = metadata.get('authorization');
    if (!login) return messages.accessDenied();
    const user = Object.keys(users).find((name) => login === `Basic ${btoa(`${name}:${users[name]}`)}`);
    if (!user) return messages.failure(grpc.status.UNAUTHENTICATED, 'Unauthenticated');
    const isReader = stream === '$all' && [this.store.metadataOf(stream).$acl?.$r].flat().includes(user);
    return user === 'admin' || isReader || !stream.startsWith('$') ? undefined : messages.accessDenied();
  }

  private gossip() {
    const { LEADER, UNKNOWN } = MemberInfo.VNodeState;
    const member = new MemberInfo()
      .setIsAlive(true)
      .setState(this.isElecting ? UNKNOWN : LEADER)
      .setHttpEndPoint(new EndPoint().setAddress('127.0.0.1').setPort((this.leader ?? this).port));
    return new ClusterInfo().setMembersList([member]);
  }
}
