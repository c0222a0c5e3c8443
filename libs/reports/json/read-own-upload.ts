import { Classifier } from '@libs/domain/classification/classifier';
import { countUnknownWords, failedSomeTries } from '@libs/domain/classification/classify';
import { DEFAULT_RULES } from '@libs/domain/classification/rules';
import { testName } from '@libs/domain/results/result-set';
import { headerFieldsOf, readTestResults } from '@libs/domain/uploads/read-upload';
import { scanUpload } from '@libs/domain/uploads/scan-upload';
import { readOwnMeasurements } from '../benchmarks/read-own-measurements';
import type { Attempt, ReportSink, RunFacts } from '../report';
import { asAmount, JsonNode } from './json-reader';

/** A body for POST /api/upload. Its tests are kept as they are, so the default rules decide only the receipt's counts. */
export function readOwnUpload(utf8: Buffer, sink: ReportSink): RunFacts {
  const upload = scanUpload(utf8);
  const { results, details, runStats, skipped, buildProfile } = readTestResults(upload);
  const classifier = new Classifier(DEFAULT_RULES);
  const attemptsByText = results.outcomeTexts.map((text): Attempt[] => {
    const failures = classifier.format(classifier.parse(text) & classifier.failures);
    if (failures === '') return ['PASS'];
    return [...failures.split(' '), ...(text.split(' ').includes('PASS') ? ['PASS'] : [])] as Attempt[];
  });
  for (let index = 0; index < results.count; index++) {
    const name = testName(results, index);
    const extras = results.extras.get(index);
    const [actual, expected] = [results.actual, results.expected].map(
      (column) => results.outcomeTexts[column[index]!] || undefined,
    );
    const milliseconds = asAmount(results.times[index]);
    const wasRetried = extras && failedSomeTries(extras);
    const attempts: Attempt[] = [...(wasRetried ? ['FAIL' as const] : []), ...attemptsByText[results.actual[index]!]!];
    sink.add({
      identity: name,
      name,
      attempts,
      expected,
      milliseconds,
      leaf: { actual, expected, time: milliseconds, ...extras },
    });
  }
  for (const word of countUnknownWords(results, classifier).keys()) {
    sink.warn('A result word is unknown to the default rules, which drop it', word);
  }
  for (const name of skipped) sink.add({ identity: name, name, attempts: ['SKIP'] });
  sink.countUnlisted('skipped', Math.max(0, (asAmount(runStats.tests_skipped) ?? 0) - skipped.length));
  const measurements = upload.testResults?.members.get('measurements');
  if (measurements) readOwnMeasurements(new JsonNode(upload.cursor, measurements).value() ?? [], sink);
  return {
    header: headerFieldsOf(upload),
    details,
    runStats,
    ...(buildProfile && { buildProfile }),
  };
}
