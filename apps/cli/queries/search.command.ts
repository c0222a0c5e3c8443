import type { Command } from 'commander';
import type { MessageMatch } from '@libs/api/clusters';
import { requestTo } from '@libs/api/requests';
import { firstLine } from '@libs/support/wording';
import { askEachSuite, withSuites } from '../analysis/each-suite';
import { positiveInteger } from '../option-values';
import { type Line, paint, printResult } from '../terminal';
import { type SelectionOptions, withSelectionOptions } from './selection';
import { spreadText } from './spread-text';

type SearchOptions = SelectionOptions & { limit: number };

const HELP = `Each word is plain text, found in any case and within longer words. Idle configurations are searched too.

Example:
  resultsdb search connection refused --suite unit`;

export function addSearchCommand(program: Command): void {
  const command = program
    .command('search')
    .description('list the tests that ever failed with these words in their message or log, latest first')
    .argument('<words...>', 'all of them must be there')
    .option('--limit <count>', 'how many tests to list', positiveInteger, 50);
  withSelectionOptions(command).addHelpText('after', HELP).action(search);
}

async function search(words: string[], options: SearchOptions): Promise<void> {
  // One more than is shown tells whether there are more.
  const parameters = { q: words.join(' '), limit: options.limit + 1 };
  const { answers } = await askEachSuite({ ...options, all: true }, (path, filter) =>
    requestTo('GET /api/messages/:suite', { path, query: { ...filter, ...parameters } }),
  );
  const all = withSuites(answers).sort((a, b) => b.last.uuid - a.last.uuid);
  const shown = all.slice(0, options.limit);
  printResult(options, shown, [
    ...shown.flatMap(matchLines),
    ...(all.length > shown.length ? ['There are more; raise --limit to see them.'] : []),
    ...(all.length === 0 ? ['No failure has all of these words.'] : []),
  ]);
}

function matchLines(match: MessageMatch & { suite: string }): Line[] {
  return [
    [paint('bold', match.test)],
    [paint('gray', `  ${firstLine(match.message)}`)],
    `  ${match.suite}: ${spreadText(match)}`,
    '',
  ];
}
