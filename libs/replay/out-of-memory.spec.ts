import { OutOfMemoryTracker } from './out-of-memory';

const KINDS = { '+': 'began', '-': 'ended', '(': 'writing', ')': 'written' } as const;

/** Each life is what one thread did before it ran out of memory. `(a2` starts to write event a to generation 2. */
function blamedAfter(lives: string[], ranOutOfMemory = true) {
  const tracker = new OutOfMemoryTracker();
  for (const life of lives) {
    for (const [sign, id, generation = '1'] of life.split(' ')) {
      tracker.record({ kind: KINDS[sign as keyof typeof KINDS], eventIds: [id!], generation });
    }
    tracker.threadEnded(ranOutOfMemory);
  }
  return tracker.options.tooLarge;
}

it.each([
  ['no event for one death', ['+a'], []],
  ['the event in progress at two crashes, and not those before it', ['+a -a +b', '+a -a (a )a +b'], ['b']],
  ['each of two such events', ['+a', '+a', '+b', '+b'], ['a', 'b']],
  ['neither of two events in hand at once', ['+a +b', '+a +b'], []],
  ['no event while another is being written', ['+a -a (a +b', '+a -a (a +b'], []],
  ['no event whose rows may be partly written', ['+a -a (a', '+a', '+a'], []],
  ['no such event, even once a rebuild has written it whole', ['(a1', '(a2 )a2', '+a', '+a'], []],
])('blames %s', (_, lives, blamed) => {
  expect(blamedAfter(lives)).toEqual(blamed);
});

it('blames no event for crashes of another cause', () => {
  expect(blamedAfter(['+a', '+a'], false)).toEqual([]);
});
