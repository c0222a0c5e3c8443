import { InvalidInput } from '@libs/support/errors';
import { Findings } from '../findings';
import { readJunit } from '../junit/read-junit';
import { streamXml } from '../junit/xml-stream';
import type { ReportSink } from '../report';
import { refuseUnreadXml, UnreadReport } from '../unread-formats';
import { readNunit } from './read-nunit';
import { isRobotLog, readRobot } from './read-robot';
import { readTestng } from './read-testng';
import { readTrx } from './read-trx';
import { readXunit } from './read-xunit';
import { type IsUnused, readXmlTrees, type XmlElement } from './xml-tree';

interface XmlFormat {
  name: string;
  roots: string[];
  /** A root that has children, but none of these, was written by some other tool. */
  parts: string[];
  /** The element of one test. */
  test: string;
  /** For a root that other kinds of file have too: what the start of a report has besides. */
  sign?: RegExp;
  isUnused?: IsUnused;
  read(root: XmlElement, found: Findings): void;
}

const NUNIT_PARTS = ['test-suite', 'test-case', 'results', 'environment', 'command-line'];

const FORMATS: readonly XmlFormat[] = [
  { name: 'TRX', roots: ['TestRun'], parts: ['Results', 'ResultSummary'], test: 'UnitTestResult', read: readTrx },
  { name: 'NUnit 3 XML', roots: ['test-run', 'test-suite'], parts: NUNIT_PARTS, test: 'test-case', read: readNunit },
  { name: 'NUnit 2 XML', roots: ['test-results'], parts: NUNIT_PARTS, test: 'test-case', read: readNunit },
  {
    name: 'xUnit.net XML',
    roots: ['assemblies', 'assembly'],
    parts: ['assembly', 'collection', 'class', 'errors'],
    test: 'test',
    sign: /\s(test-framework|run-date|total)=|<collection\b|<test\s|<assemblies[^<>]{0,999}(\/>|>\s*<\/)/,
    read: readXunit,
  },
  {
    name: 'TestNG XML',
    roots: ['testng-results'],
    parts: ['suite', 'reporter-output'],
    test: 'test-method',
    read: readTestng,
  },
  {
    name: 'Robot Framework XML',
    roots: ['robot'],
    parts: ['suite'],
    test: 'test',
    sign: /<suite\b|\sgenerator=/,
    isUnused: isRobotLog,
    read: readRobot,
  },
];

const REPORT_LINE = new RegExp(`^<(\\?xml|testsuite|(${FORMATS.flatMap(({ roots }) => roots).join('|')})[\\s>])`, 'm');
const COMMENT_OR_TAG = /<!--[^]*?(?:-->|$)|<(?:[\w.-]+:)?([A-Za-z][\w.-]*)/g;

/** A runner that writes its report to standard output may have other lines before it. */
export const startsAsXml = (start: string): boolean => start.startsWith('<') || REPORT_LINE.test(start);

/** Returns the name of the format. JUnit XML has no root of its own, so it is what remains. */
export function readXmlReport(bytes: Buffer, head: string, sink: ReportSink): string {
  const root = rootOf(head);
  refuseUnreadXml(root, head);
  const format = FORMATS.find(({ roots, sign }) => roots.includes(root) && (sign?.test(head) ?? true));
  if (!format || wrapsJunit(bytes, format)) {
    readJunit(bytes, sink);
    return 'JUnit XML';
  }
  for (const tree of readXmlTrees(bytes, format.isUnused ?? (() => false), (text) => sink.warn(text))) {
    if (!format.roots.includes(tree.name)) throw mixedWith(format);
    if (tree.children.length > 0 && !tree.children.some(({ name }) => format.parts.includes(name))) {
      throw new UnreadReport(`its root is <${tree.name}>, but it is not ${format.name}`);
    }
    format.read(tree, new Findings(sink));
  }
  return format.name;
}

function rootOf(head: string): string {
  for (const [, name] of head.matchAll(COMMENT_OR_TAG)) if (name) return name;
  return '';
}

/** Some writers put JUnit's suites under a root that another format has. */
function wrapsJunit(bytes: Buffer, format: XmlFormat): boolean {
  // Node's own search in UTF-16 can loop for ever in a buffer that starts at an odd address.
  const mayBe = ['testsuite', 'testcase'].some(
    (name) => bytes.includes(name) || bytes.includes(Buffer.from(name, 'utf16le')),
  );
  if (!mayBe) return false;
  const names = new Set<string>();
  const ignore = (): void => undefined;
  streamXml(bytes, { open: (name) => names.add(name), text: ignore, close: ignore }, ignore);
  const isJunit = ['testsuites', 'testsuite', 'testcase'].some((name) => names.has(name));
  if (isJunit && names.has(format.test)) throw mixedWith(format);
  return isJunit;
}

const mixedWith = ({ name }: XmlFormat): InvalidInput =>
  new InvalidInput(`it has other XML beside its ${name}. Put each in a file of its own`);
