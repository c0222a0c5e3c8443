import {
  END,
  type EventStoreDBClient,
  type Position as AllPosition,
  type ResolvedEvent,
  type StreamingRead,
} from '@eventstore/db-client';
import { ReadStream } from '@eventstore/db-client/dist/streams/utils/ReadStream';
import { convertGrpcEvent } from '@eventstore/db-client/dist/utils';
import { GossipClient } from '@eventstore/db-client/generated/gossip_grpc_pb';
import { Empty } from '@eventstore/db-client/generated/shared_pb';
import { StreamsClient } from '@eventstore/db-client/generated/streams_grpc_pb';
import { ReadReq } from '@eventstore/db-client/generated/streams_pb';

// Calls that the server has and client 6.2.1 lacks, made from the stubs that it ships and its protected methods.

/** How many events the server scans in one step. */
const SEARCH_WINDOW = 4096;

/** The last event before a position in the streams that have one of the prefixes. */
export function readAllBackwards(
  client: EventStoreDBClient,
  before: AllPosition | typeof END,
  prefixes: string[],
): StreamingRead<ResolvedEvent> {
  const { Options } = ReadReq;
  const from = new Options.AllOptions();
  if (before === END) from.setEnd(new Empty());
  else
    from.setPosition(
      new Options.Position().setCommitPosition(`${before.commit}`).setPreparePosition(`${before.prepare}`),
    );
  const streams = new Options.FilterOptions.Expression().setPrefixList(prefixes);
  const request = new ReadReq().setOptions(
    new Options()
      .setAll(from)
      .setReadDirection(Options.ReadDirection.BACKWARDS)
      .setCount('1')
      .setFilter(new Options.FilterOptions().setStreamIdentifier(streams).setMax(SEARCH_WINDOW))
      .setUuidOption(new Options.UUIDOption().setString(new Empty())),
  );
  const start = client['GRPCStreamCreator'](StreamsClient, 'readAll', (streamsClient) =>
    streamsClient.read(request, ...client['callArguments']({ requiresLeader: true }, { deadline: Infinity })),
  );
  return new ReadStream(start, convertGrpcEvent, {});
}

/** Asks a node for its view of the cluster, only to see that it answers. */
export function ping(client: EventStoreDBClient, deadline?: number): Promise<void> {
  return client['execute'](
    GossipClient,
    'gossip',
    (gossip) =>
      new Promise((answered, failed) => {
        gossip.read(new Empty(), ...client['callArguments']({ deadline }), (error) =>
          error ? failed(error) : answered(),
        );
      }),
  );
}

/** The client's own `dispose` leaves its channel open. */
export async function closeChannel(client: EventStoreDBClient): Promise<void> {
  (await client['getChannel']()).close();
}
