import { eventually } from '../../test/support/eventually';
import { connect } from '../../test/support/quick-log';
import { EventStoreStandIn } from '../../test/support/servers/stand-in';
import { LogUnreachable, START } from './event-log';
import { newRecord, take } from './event-log.contract';
import { RetryingLog } from './retrying-log';

async function startCluster() {
  const leader = await EventStoreStandIn.start();
  const follower = await EventStoreStandIn.start({ store: leader.store });
  follower.leader = leader;
  const url = `esdb://127.0.0.1:${leader.port},127.0.0.1:${follower.port}?tls=false&gossipTimeout=1&discoveryInterval=10`;
  const log = connect(url, { silenceMs: 500, retryDelaysMs: [10] });
  await log.append('s', 0, newRecord());
  return { leader, follower, log };
}

it.each<[string, (leader: EventStoreStandIn) => unknown]>([
  ['stopped', (leader) => leader.stop()],
  ['frozen', (leader) => (leader.isStalled = true)],
])('appends once, and keeps a subscription, through the election after a leader is %s', async (_, lose) => {
  const { leader, follower, log } = await startCluster();
  const retrying = new RetryingLog(log, 30_000);
  const following = take(retrying, START, 2);
  await eventually(() => expect(leader.subscriptions).toHaveLength(1));
  lose(leader);
  [follower.leader, follower.isElecting] = [undefined, true];
  const appending = retrying.append('s', 1, newRecord());
  // The election lasts until the log's own retries have run out.
  await expect(log.append('other', 0, newRecord())).rejects.toThrow(LogUnreachable);
  follower.isElecting = false;
  const position = await appending;
  expect(await log.readStream('s')).toMatchObject([{ revision: 0 }, { revision: 1, position }]);
  expect(await following).toMatchObject([{ revision: 0 }, { position }]);
});

it('gives up when the time is over, and says that there is no leader', async () => {
  const { leader, follower, log } = await startCluster();
  leader.isElecting = follower.isElecting = true;
  await expect(new RetryingLog(log, 200).head()).rejects.toThrow(/the cluster has no leader/);
});
