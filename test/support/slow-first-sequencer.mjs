import { relative, sep } from 'node:path';
import Sequencer from '@jest/test-sequencer';

/** Their files are short, which Jest takes for quick. */
const LONGEST = /(everyday|simulation|conformance|kills)\.spec\.ts$/;

function rankOf({ path, context }) {
  if (LONGEST.test(path)) return 0;
  return relative(context.config.rootDir, path).startsWith(`test${sep}`) ? 1 : 2;
}

/** A fresh clone has no timings to go by. With the quick unit tests last, no worker idles while another ends a long suite. */
export default class SlowFirstSequencer extends Sequencer {
  async sort(tests) {
    return (await super.sort(tests)).sort((a, b) => rankOf(a) - rankOf(b));
  }
}
