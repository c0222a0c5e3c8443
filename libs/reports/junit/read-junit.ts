import { isBad } from '../outcomes';
import { type Entry, KNOWN_FORMATS, NotAReport, type ReportSink } from '../report';
import { rootScope, type Scope, suiteScope } from './case-names';
import { failuresInComments, testngReporterOf } from './dialects';
import { TestCase } from './test-case';
import { type Attributes, streamXml, type XmlVisitor } from './xml-stream';

const HIDDEN_FAILURE = 'Its totals have a failure or an error that none of its tests has';
const CUT_SHORT = 'It has a test without a name, as a run that was interrupted does';

const JUNIT_ELEMENTS = new Set(['testsuites', 'testsuite', 'testcase']);

/** JUnit XML in any dialect. Its totals count nothing, but a failure that only they know of is a doubt. */
export function readJunit(bytes: Buffer, sink: ReportSink): void {
  const walker = new JunitWalker(sink, { ...rootScope({}), isNeverRepeated: testngReporterOf(bytes) !== undefined });
  streamXml(bytes, walker, (text) => sink.warn(text));
  if (!walker.isJunit)
    throw new NotAReport(`its root is <${walker.root}>, with no <testsuite>. The formats are ${KNOWN_FORMATS}`);
  if (failuresInComments(bytes) > walker.failed) sink.doubt(HIDDEN_FAILURE);
}

interface Frame {
  scope: Scope;
  element: string;
  /** The case that this element is, or is inside. */
  testCase?: TestCase;
  /** For pytest's suite: its entries so far, and how many it says that it has. */
  held?: { entries: Entry[]; declared: number };
  /** For a suite: whether its totals tell of a failure, and how many the file had had before it. */
  totals?: { hasFailure: boolean; failedBefore: number };
}

const isSuite = (element: string): boolean => element === 'testsuite' || element === 'testsuites';

class JunitWalker implements XmlVisitor {
  root?: string;
  isJunit = false;
  /** The cases with a failure so far, and the suites around them. */
  failed = 0;
  private readonly frames: Frame[];

  constructor(
    private readonly sink: ReportSink,
    scope: Scope,
  ) {
    this.frames = [{ scope, element: '' }];
  }

  open(element: string, attributes: Attributes): void {
    const parent = this.frames.at(-1)!;
    let { scope, testCase } = parent;
    this.root ??= element;
    this.isJunit ||= JUNIT_ELEMENTS.has(element);
    if (element === 'testsuites' && this.frames.length === 1) scope = rootScope(attributes);
    else if (element === 'testsuite') [scope, testCase] = [suiteScope(scope, attributes), undefined];
    else if (element === 'testcase') testCase = new TestCase(scope, attributes);
    else if (element === 'property') testCase?.noteProperty(attributes);
    else if (parent.element === 'testcase') testCase!.openChild(element, attributes);
    else if (isSuite(parent.element) && (element === 'error' || element === 'failure')) {
      // An error outside the tests stands as one more, named after the suite.
      testCase = new TestCase(scope, {});
      testCase.openChild('error', attributes);
    }
    // Cypress names the file only on the empty suite that comes before the file's others.
    if (element === 'testsuite' && attributes.name === 'Root Suite')
      parent.scope = { ...parent.scope, file: attributes.file };
    const frame: Frame = { scope, element, testCase };
    if (element === 'testsuite' && scope.isPytest) frame.held = { entries: [], declared: Number(attributes.tests) };
    if (isSuite(element))
      frame.totals = {
        hasFailure: Number(attributes.failures) > 0 || Number(attributes.errors) > 0,
        failedBefore: this.failed,
      };
    this.frames.push(frame);
  }

  text(text: string): void {
    this.frames.at(-1)!.testCase?.addText(text);
  }

  close(): void {
    const { element, testCase, held, totals } = this.frames.pop()!;
    const parent = this.frames.at(-1)!;
    if (held) for (const entry of withRerunsFailed(held.entries, held.declared)) this.sink.add(entry);
    if (totals) this.closeSuite(element, totals);
    else if (element === 'testcase' || (testCase && isSuite(parent.element))) this.closeCase(testCase!, parent);
    else if (parent.element === 'testcase') testCase?.closeChild();
  }

  private closeSuite(element: string, { hasFailure, failedBefore }: NonNullable<Frame['totals']>): void {
    const isHidden = hasFailure && this.failed === failedBefore;
    if (isHidden) this.sink.doubt(HIDDEN_FAILURE);
    if (element === 'testsuite' && (isHidden || this.failed > failedBefore)) this.failed++;
  }

  private closeCase(testCase: TestCase, { held }: Frame): void {
    const entry = testCase.finish(this.sink);
    const hasFailed = entry.attempts.some(isBad);
    if (testCase.hasProblem || hasFailed) this.failed++;
    else if (testCase.isNameless) return this.sink.doubt(CUT_SHORT);
    if (held) held.entries.push(entry);
    else this.sink.add(entry);
  }
}

/**
 * pytest-rerunfailures writes a try that failed just like a pass, and leaves it out of the suite's total, to which subtests add.
 * So where the entries do not match that total, a pass that the same test follows was a failure.
 */
function withRerunsFailed(entries: Entry[], declared: number): Entry[] {
  const isUnmatched = entries.length > declared || entries.length < declared;
  const lastOfTest = new Map(isUnmatched ? entries.map((entry) => [entry.identity, entry]) : []);
  for (const entry of entries)
    if (entry.attempts.join() === 'PASS' && (lastOfTest.get(entry.identity) ?? entry) !== entry)
      Object.assign(entry, { attempts: ['FAIL'], willBeRetried: true });
  return entries;
}
