import { setTimeout as sleep } from 'node:timers/promises';
import { BREAK, nothingWaiting, runsOf, settled } from '../support/alerts';
import { scratchFolder } from '../support/cleanup';
import { randomStream } from '../support/random';
import { IS_THOROUGH } from '../support/requirements';
import { TestServer } from '../support/server';
import { Receiver } from '../support/servers/receiver';
import { beyondSqlite, EACH_ADAPTER, onShapes } from '../support/shapes';

const ROUNDS = IS_THOROUGH ? 50 : 3;

/** Each round breaks a test in a suite of its own, and mends that of the round before. */
const uploadsOf = (round: number) => [
  ...runsOf(`s${round}`, { t: BREAK }),
  ...(round > 0 ? runsOf(`s${round - 1}`, { t: '...' }, { first: BREAK.length }) : []),
];

onShapes(EACH_ADAPTER, (newStores) => {
  it(
    `sends every alert through ${ROUNDS} kills and a receiver's outages, repeats with the same id, and none for a rebuild`,
    async () => {
      const [random, receiver] = [randomStream(21_000_021), await Receiver.start()];
      const config = { webhooks: [{ url: receiver.url() }] };
      const server = await TestServer.start({ config, environment: await newStores() });
      let outages = 0;
      for (let round = 0; round < ROUNDS; round++) {
        const [fault, delayMs] = [round === 0 ? 0 : Math.floor(random() * 4), random() * 1200];
        // The worst moment: the receiver has the message, and the server has not heard so.
        const killedAtAnswer = new Promise<void>((killed) => {
          receiver.answer = () => {
            if (fault === 0) void server.stop('SIGKILL').then(() => killed());
            return fault === 1 ? 503 : 200;
          };
        });
        if (fault === 1 || fault === 2) outages++;
        await (fault === 2 ? receiver.down() : receiver.up());
        const unsent = uploadsOf(round);
        const send = async () => {
          for (; unsent.length > 0; unsent.shift()) await server.upload(unsent[0]);
        };
        await send().catch(() => undefined);
        await (fault === 0 ? killedAtAnswer : sleep(delayMs).then(() => server.stop('SIGKILL')));
        receiver.answer = () => 503;
        await server.start();
        await send();
      }
      receiver.answer = () => 200;
      await receiver.up();
      const messages = await settled(server, receiver);
      await nothingWaiting(server);

      const distinct = [...new Set(messages.map((message) => JSON.stringify(message)))].map((text) => JSON.parse(text));
      const expected = Array.from({ length: ROUNDS }, (_, n) => [`s${n} regression.opened`, `s${n} regression.closed`]);
      const suiteOrder = (a: any, b: any) => a.suite.slice(1) - b.suite.slice(1);
      expect(distinct.sort(suiteOrder).map(({ suite, event }) => `${suite} ${event}`)).toEqual(
        expected.flat().slice(0, -1),
      );
      expect(new Set(distinct.map(({ id }) => id)).size).toBe(distinct.length);
      expect(messages.length).toBeGreaterThan(distinct.length);

      await server.run(['rebuild']);
      await server.restart({ withoutReadModels: true });
      expect(await settled(server, receiver)).toEqual(messages);
      if (IS_THOROUGH) {
        const counts = `${distinct.length} alerts, ${messages.length - distinct.length} repeats`;
        process.stderr.write(`${ROUNDS} kills, ${outages} outages of the receiver, ${counts}\n`);
      }
    },
    120_000 + ROUNDS * 15_000,
  );
});

onShapes(beyondSqlite(EACH_ADAPTER), (newStores) => {
  it('sends from one of several processes, and from another once that is killed', async () => {
    const [environment, data, receiver] = [await newStores(), scratchFolder(), await Receiver.start()];
    const config = { webhooks: [{ url: receiver.url() }] };
    const as = (role: string) => TestServer.start({ config, environment, data, args: ['--role', role] });
    const first = await as('projector');
    await first.healthy();
    const isShared = 'RESULTSDB_MONGODB_URL' in environment;
    const [api] = await Promise.all([as('api'), isShared && as('projector')]);
    await api.upload(...uploadsOf(0));
    expect(await settled(api, receiver)).toHaveLength(1);
    await nothingWaiting(api);

    await first.stop('SIGKILL');
    if (!isShared) await as('projector');
    await api.upload(...uploadsOf(1));
    expect(await settled(api, receiver)).toHaveLength(3);
  }, 180_000);
});
