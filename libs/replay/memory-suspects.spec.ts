import { MemorySuspects } from './memory-suspects';

/** Each life is what one thread did before it ran out of memory: `+a` begins event a, and `-a` ends it. */
function blamedAfter(lives: string[], ranOutOfMemory = true) {
  const suspects = new MemorySuspects();
  for (const life of lives) {
    for (const step of life.split(' ')) suspects.note({ kind: step[0] === '+' ? 'began' : 'ended', eventId: step[1]! });
    suspects.threadEnded(ranOutOfMemory);
  }
  return suspects.tooLarge;
}

it.each([
  ['no event for one death', ['+a'], []],
  ['the event in hand at two deaths, and not those before it', ['+a -a +b', '+a -a +b'], ['b']],
  ['each of two such events', ['+a', '+a', '+b', '+b'], ['a', 'b']],
  ['neither of two events in hand at once', ['+a +b', '+a +b'], []],
  ['no event whose rows were being written at a death', ['+a -a', '+a', '+a'], []],
])('blames %s', (_, lives, blamed) => {
  expect(blamedAfter(lives)).toEqual(blamed);
});

it('blames no event for deaths of another cause', () => {
  expect(blamedAfter(['+a', '+a'], false)).toEqual([]);
});
