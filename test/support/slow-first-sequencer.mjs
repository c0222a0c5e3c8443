import { relative, sep } from 'node:path';
import Sequencer from '@jest/test-sequencer';

const startsServers = ({ path, context }) => relative(context.config.rootDir, path).startsWith(`test${sep}`);

/** A fresh clone has no timings to go by. With the quick unit tests last, no worker idles while another ends a long suite. */
export default class SlowFirstSequencer extends Sequencer {
  async sort(tests) {
    const sorted = await super.sort(tests);
    return [...sorted.filter(startsServers), ...sorted.filter((test) => !startsServers(test))];
  }
}
