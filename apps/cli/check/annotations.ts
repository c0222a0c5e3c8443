import type { Entry } from '@libs/reports/report';
import { printable } from '../terminal';
import { placeOf } from './failure-place';
import type { CheckOutcome } from './judge-run';

/** GitHub shows no more than this of each level for a step. */
const MOST_OF_A_LEVEL = 10;
const LONGEST_TITLE = 200;
const LONGEST_MESSAGE = 2000;

/** GitHub's workflow commands for the failures that are not excused. `root` is the repository's folder. */
export function annotationsOf({ failures }: CheckOutcome, tests: readonly Entry[], root: string): string[] {
  const entries = new Map(tests.map((entry) => [entry.name, entry]));
  const annotate = (level: string, some: typeof failures): string[] =>
    some.slice(0, MOST_OF_A_LEVEL).map(({ test, actual, message, reason }) => {
      const place = placeOf({ ...entries.get(test), message }, root);
      const properties = Object.entries({ ...place, title: test.slice(0, LONGEST_TITLE) })
        .filter(([, value]) => value !== undefined)
        .map(([name, value]) => `${name}=${escapeProperty(String(value))}`);
      return `::${level} ${properties.join(',')}::${escapeData(`${(message || actual).slice(0, LONGEST_MESSAGE)}\n${reason}`)}`;
    });
  const counting = failures.filter(({ quarantine }) => !quarantine);
  const fresh = counting.filter(({ verdict, unsure }) => verdict === 'new' && !unsure);
  const unclear = counting.filter(({ unsure }) => unsure);
  return [...annotate('error', fresh), ...annotate('warning', unclear)];
}

/** A report's text must not be able to end the command and start another. */
function escapeData(text: string): string {
  return printable(text.replace(/[%\r\n]/g, encodeURIComponent).replaceAll('\t', ' '));
}

function escapeProperty(text: string): string {
  return escapeData(text).replace(/[:,]/g, encodeURIComponent);
}
