import fc from 'fast-check';
import { FAILS, junit } from '../support/junit';
import { IS_THOROUGH } from '../support/requirements';
import { TestServer } from '../support/server';
import { EACH_READ_STORE, onShapes } from '../support/shapes';
import { T0 } from '../support/uploads';

const hashOf = (n: number) => `${n + 10}`.repeat(20);
const YEAR = 365 * 86_400;

onShapes(EACH_READ_STORE, (newStores) => {
  it('puts no commit before its parent, whatever their dates and the order in which they arrive', async () => {
    const server = await TestServer.start({ environment: await newStores() });
    await server.healthy();
    const expected = new Map<string, unknown>();
    const stored = async (name: string) => ({
      commits: (await server.read(`/api/commits?project=${name}`)).map(({ hash }: any) => hash),
      runs: (await server.rows(`/api/results/${name}/c/t`)).map(({ message }) => message),
    });
    const commits = fc.array(fc.record({ date: fc.constantFrom(0, 0, 1, 500, -72_000, YEAR), arrival: fc.nat(9) }), {
      minLength: 2,
      maxLength: 6,
    });
    const property = fc.asyncProperty(commits, fc.boolean(), async (line, isAtOnce) => {
      const name = `r${expected.size}`;
      const send = async (n: number) => {
        const query = `suite=${name}&repository=${name}&branch=main&commit=${hashOf(n)}&parents=${hashOf(n - 1)}&commit_time=${T0 + line[n]!.date}`;
        expect(
          (await server.post(`/api/upload/report?${query}`, junit({ t: FAILS.replace('boom', `of ${n}`) }))).status,
        ).toBe(200);
      };
      const order = [...line.keys()].sort((a, b) => line[a]!.arrival - line[b]!.arrival);
      if (isAtOnce) await Promise.all(order.map(send));
      else for (const n of order) await send(n);
      expected.set(name, { commits: [...line.keys()].map(hashOf), runs: [...line.keys()].map((n) => `of ${n}`) });
      expect(await stored(name)).toEqual(expected.get(name));
    });
    await fc.assert(property, { seed: 3, numRuns: IS_THOROUGH ? 100 : 12, endOnFailure: true });

    await server.restart({ withoutReadModels: true });
    for (const [name, answer] of expected) expect(await stored(name)).toEqual(answer);
  }, 180_000);
});
