import { ReadReq } from '@eventstore/db-client/generated/streams_pb';
import * as messages from './stand-in-messages';
import type { StandInStore, StoredEvent } from './stand-in-store';

const CHECKPOINT_EVERY = 32;
/** 23.10 drops a live subscriber that has more events than this waiting. Later versions let it catch up. */
const LIVE_BUFFER = 32;
const END = 2n ** 64n;

export function streamOf(options: ReadReq.Options) {
  return options.hasStream() ? messages.nameOf(options.getStream()!.getStreamIdentifier()) : '$all';
}

export function readStream(store: StandInStore, options: ReadReq.Options, isIndexed: (event: StoredEvent) => boolean) {
  const name = streamOf(options);
  const shown = store.read(name);
  if (shown === 'tombstoned') throw messages.streamDeleted(name);
  const first = store.eventAt(name, 0);
  if (shown === 'not found' || (first && !isIndexed(first))) return [messages.notFound(name)];
  const from = options.getStream()!.hasEnd() ? Infinity : Number(options.getStream()!.getRevision());
  const events = shown.filter(isIndexed);
  const ordered = isBackwards(options)
    ? events.filter(({ revision }) => revision <= from).reverse()
    : events.filter(({ revision }) => revision >= from);
  return ordered.slice(0, Number(options.getCount())).map(messages.eventMessage);
}

/** A read forwards includes its start position, and one backwards does not. */
export function readAll({ all }: StandInStore, options: ReadReq.Options) {
  const from = startOf(options);
  const ordered = isBackwards(options)
    ? all.filter(({ position }) => position < from).reverse()
    : all.filter(({ position }) => position >= from);
  return ordered.filter(filterOf(options)).slice(0, Number(options.getCount())).map(messages.eventMessage);
}

/** A subscription leaves out its start position. Its checkpoints count all events, matching or not. */
export async function* subscribeToAll(
  store: StandInStore,
  options: ReadReq.Options,
  node: { isStalled: () => boolean; nextChange: () => Promise<unknown> },
) {
  const matches = filterOf(options);
  let [position, scanned] = [startOf(options), 0];
  const waiting = () => (node.isStalled() ? [] : store.all.slice(store.indexAfter(position)));
  yield messages.confirmation();
  for (let isLive = false; ;) {
    const events = waiting();
    if (isLive && events.filter(matches).length > LIVE_BUFFER) throw messages.tooSlow();
    for (const event of events) {
      position = event.position;
      if (matches(event)) yield messages.eventMessage(event);
      if (scanned++ % CHECKPOINT_EVERY === 0) yield messages.checkpoint(position);
    }
    if (events.length > 0) continue;
    if (isLive) await node.nextChange();
    else yield* [messages.checkpoint(store.all.at(-1)!.position), messages.caughtUp()];
    isLive = true;
  }
}

const isBackwards = (options: ReadReq.Options) =>
  options.getReadDirection() === ReadReq.Options.ReadDirection.BACKWARDS;

function filterOf(options: ReadReq.Options) {
  const prefixes = options.getFilter()?.getStreamIdentifier()?.getPrefixList() ?? [''];
  return ({ stream }: StoredEvent) => prefixes.some((prefix) => stream.startsWith(prefix));
}

function startOf(options: ReadReq.Options) {
  const all = options.getAll()!;
  return all.hasPosition() ? BigInt(all.getPosition()!.getCommitPosition()) : all.hasEnd() ? END : -1n;
}
