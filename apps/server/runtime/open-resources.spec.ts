import { setImmediate as nextTurn } from 'node:timers/promises';
import { OpenResources } from './open-resources';

it('closes the last first, whatever failed to open or to close, and waits for what is still opening', async () => {
  const closed: string[] = [];
  const named = (name: string) => ({ close: () => Promise.resolve(void closed.push(name)) });
  const resources = new OpenResources();
  await resources.open(() => named('first'));
  await resources.open(() => ({ close: () => Promise.reject(new Error('cannot close')) }));
  await expect(resources.open(() => Promise.reject(new Error('cannot open')))).rejects.toThrow('cannot open');
  void resources.open(() => nextTurn(named('slow')));

  await expect(resources.close()).rejects.toThrow('cannot close');
  expect(closed).toEqual(['slow', 'first']);
  await expect(resources.open(() => named('late'))).rejects.toThrow('closing');
});
