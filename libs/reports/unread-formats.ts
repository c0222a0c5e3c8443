import { NotAReport } from './report';

/** It holds the results of tests, so passing over it could hide a failure. */
export class UnreadReport extends NotAReport {}

interface Unread {
  name: string;
  advice?: string;
}

const XML: readonly (Unread & { root: RegExp; sign?: RegExp })[] = [
  { name: 'gtester XML', root: /^gtester$/, advice: 'Run the test program with --tap' },
  { name: 'Boost.Test XML', root: /^Test(Log|Result)$/, advice: 'For JUnit XML, use --log_format=JUNIT' },
  { name: 'CppUnit XML', root: /^TestRun$/, sign: /<(FailedTests|SuccessfulTests)\b/ },
  { name: 'CUnit XML', root: /^CUNIT_TEST_RUN_REPORT$/ },
  { name: 'QtTest XML', root: /^TestCase$/, advice: 'For JUnit XML, use -o report.xml,junitxml' },
  { name: "Catch2's own XML", root: /^Catch(2TestRun)?$/, advice: 'For JUnit XML, use --reporter junit' },
  { name: "doctest's own XML", root: /^doctest$/, advice: 'For JUnit XML, use --reporters=junit' },
  { name: "CTest's Test.xml", root: /^Site$/, sign: /<Testing>/, advice: 'For JUnit XML, use --output-junit' },
  { name: 'Allure XML', root: /^test-suite$/, sign: /allure\.qatools/, advice: "Use the runner's JUnit reporter" },
  {
    name: 'Open Test Reporting XML',
    root: /^(events|execution)$/,
    sign: /opentest4j\.org/,
    advice: "Use the runner's JUnit reporter",
  },
  { name: 'UnitTest++ XML', root: /^unittest-results$/ },
  { name: "SonarQube's test execution XML", root: /^testExecutions$/, advice: "Use the runner's JUnit reporter" },
];

/** A file must have all of a format's signs. */
const OTHERS: readonly (Unread & { signs: RegExp[] })[] = [
  {
    name: 'mochawesome JSON',
    signs: [/"passPercent"\s*:/, /"testsRegistered"\s*:/],
    advice: "Use Mocha's --reporter json, or mocha-junit-reporter",
  },
  {
    name: 'pytest-json-report',
    signs: [/"exitcode"\s*:/, /"summary"\s*:/, /"root"\s*:/],
    advice: 'For JUnit XML, use --junitxml',
  },
  { name: 'pytest-reportlog', signs: [/"\$report_type"\s*:/], advice: 'For JUnit XML, use --junitxml' },
  {
    name: 'an Allure result',
    signs: [/"uuid"\s*:/, /"status"\s*:/, /"(historyId|testCaseId|fullName|stage)"\s*:/],
    advice: "Use the runner's JUnit reporter",
  },
  {
    name: "GoogleTest's JSON",
    signs: [/"testsuites"\s*:\s*\[/, /"disabled"\s*:/],
    advice: 'For JUnit XML, use --gtest_output=xml',
  },
  {
    name: 'Cucumber Messages',
    signs: [/^\{"(gherkinDocument|testRunStarted|testCaseStarted)":/m],
    advice: "Use Cucumber's junit or json formatter",
  },
  {
    name: "Karma's JSON",
    signs: [/"browsers"\s*:/, /"lastResult"\s*:/],
    advice: 'For JUnit XML, use karma-junit-reporter',
  },
  {
    name: "TestCafe's JSON",
    signs: [/"userAgents"\s*:/, /"fixtures"\s*:/],
    advice: 'For JUnit XML, use --reporter xunit',
  },
  { name: "Ginkgo's JSON", signs: [/"SuiteSucceeded"\s*:/], advice: 'For JUnit XML, use --junit-report' },
  {
    name: "Robot Framework's JSON",
    signs: [/"generator"\s*:\s*"(Robot|Rebot) /],
    advice: 'Use its output.xml',
  },
  {
    name: "xcresulttool's legacy JSON",
    signs: [/"_name"\s*:\s*"(ActionsInvocationRecord|ActionTestPlanRunSummaries)"/],
    advice: 'Use xcresulttool get test-results tests',
  },
  {
    name: "Mocha's json-stream",
    signs: [/^\["start",\{"total":/m],
    advice: 'Use --reporter json',
  },
  {
    name: 'the plain text of go test',
    signs: [/^(=== RUN {3}|--- (PASS|FAIL): |(ok {2}|FAIL)\t\S+[\t ])/m],
    advice: 'Use go test -json, or gotestsum --junitfile',
  },
  {
    name: 'the plain text of cargo test',
    signs: [/^running \d+ tests?\r?$/m],
    advice: 'For JUnit XML, use cargo nextest',
  },
];

/** What only a report would have, in the formats that are read. */
const PART_OF_A_REPORT =
  /"(assertionResults|numTotalTests|fullTitle|full_description|expectedStatus|testNodes|testID)"\s*:|"keyword"\s*:\s*"Scenario|"Action"\s*:\s*"(run|pass|fail)"|"event"\s*:\s*"(ok|failed)"|<(testsuite|testcase|test-case|test-method|UnitTestResult)\s|^\s{0,40}not ok \d/m;

/** A format that has no name here still speaks of tests, and of a failure if it has one. */
const OF_TESTS =
  /"(tests?|test_?(cases|results|suites)|specs|suites|scenarios)"\s*:\s*[[{]|<(\w{1,20}:)?(test|spec|scenario)/i;
const OF_A_FAILURE =
  /\b(status|state|outcome|result)"?\s?[:=>]\s?["']?(fail(ed|ure)?|broken|error)["'<]|"(failed|failures|failing)"\s*:\s*[1-9]|\s(failed|failures)=["'][1-9]|<failure[\s>]/i;

export function refuseUnreadXml(root: string, head: string): void {
  const format = XML.find((one) => one.root.test(root) && (one.sign?.test(head) ?? true));
  if (format) throw refusalOf(format);
}

/** For a file that no reader took. */
export function refuseUnreadText(head: string): void {
  const format = OTHERS.find(({ signs }) => signs.every((sign) => sign.test(head)));
  if (format) throw refusalOf(format);
}

export const looksLikeReport = (name: string, head: string): boolean =>
  /\.(trx|tap)(\.gz|\.br)?$/i.test(name) ||
  PART_OF_A_REPORT.test(head) ||
  (OF_TESTS.test(head) && OF_A_FAILURE.test(head));

const refusalOf = ({ name, advice }: Unread): UnreadReport =>
  new UnreadReport(`it is ${name}, which is not read${advice ? `. ${advice}` : ''}`);
