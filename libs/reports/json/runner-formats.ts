import type { JsonObject } from '@libs/support/json/values';
import { Findings } from '../findings';
import type { ReportSink } from '../report';
import type { JsonNode } from './json-reader';
import { asObject } from './loose-values';
import { readCucumber } from './read-cucumber';
import { readJest } from './read-jest';
import { readMocha } from './read-mocha';
import { readPlaywright } from './read-playwright';
import { readRspec } from './read-rspec';
import { readXcresult } from './read-xcresult';

export interface RunnerFormat {
  name: string;
  /** The member that holds its tests, which is a list. */
  list: string;
  /** It has at least one of these members too. */
  signs: string[];
  /** The file is a list of such objects. */
  isListed?: boolean;
  read(report: JsonObject, found: Findings): void;
}

const FORMATS: readonly RunnerFormat[] = [
  { name: 'Jest JSON', list: 'testResults', signs: ['numTotalTests', 'numFailedTests', 'success'], read: readJest },
  { name: 'Mocha JSON', list: 'failures', signs: ['passes'], read: readMocha },
  { name: 'Playwright JSON', list: 'suites', signs: ['config', 'errors'], read: readPlaywright },
  { name: 'RSpec JSON', list: 'examples', signs: ['summary_line'], read: readRspec },
  { name: 'xcresult JSON', list: 'testNodes', signs: ['testNodes'], read: readXcresult },
  { name: 'Cucumber JSON', list: 'elements', signs: ['keyword', 'uri'], isListed: true, read: readCucumber },
];

export function runnerFormatOf(root: JsonNode): RunnerFormat | undefined {
  for (const object of objectsOf(root)) {
    const members = object.members();
    const format = FORMATS.find(
      ({ list, signs, isListed = false }) =>
        isListed === root.isList && members.get(list)?.isList && signs.some((sign) => members.has(sign)),
    );
    if (format) return format;
  }
  return undefined;
}

export function readRunnerJson(format: RunnerFormat, root: JsonNode, sink: ReportSink): void {
  const found = new Findings(sink);
  for (const object of objectsOf(root)) format.read(asObject(object.value()), found);
}

const objectsOf = (root: JsonNode): Iterable<JsonNode> => (root.isList ? root.items() : [root]);
