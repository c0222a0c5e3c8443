// Replays uploads, judges each run's unexpected failures by the runs before it, and labels them by hindsight.
import { readEntries } from '../dist/apps/cli/import/read-entries.js';
import { withoutMassFailures } from '../dist/libs/analysis/mass-failures.js';
import { isOutright, isUnexpected, testHistoryOf } from '../dist/libs/analysis/states.js';
import { judgeFailures } from '../dist/libs/analysis/verdicts/judge.js';
import { featuresOf } from '../dist/libs/analysis/verdicts/model.js';
import { VERDICT_COMMITS } from '../dist/libs/analysis/verdicts/record.js';
import { Classifier } from '../dist/libs/domain/classification/classifier.js';
import { classify } from '../dist/libs/domain/classification/classify.js';
import { DEFAULT_RULES } from '../dist/libs/domain/classification/rules.js';
import { groupedBy } from '../dist/libs/support/collections.js';
import { configurationId } from '../dist/libs/domain/configurations/configuration-id.js';
import { readHeader, readTestResults } from '../dist/libs/domain/uploads/read-upload.js';
import { runUuid } from '../dist/libs/domain/uploads/run.js';
import { scanUpload } from '../dist/libs/domain/uploads/scan-upload.js';
import { NameIndex } from '../dist/libs/read-models/catalogue/name-index.js';
import { runStatesOf } from '../dist/libs/read-models/run-states/states-of-run.js';

const WARM_UP_RUNS = 60;
const MOST_FAILURES = 50;
/** A failure was real if it starts this many outright ones in a row, after as many runs without one. */
const HINDSIGHT = 5;

export async function readCases(file) {
  const [names, classifier, runs] = [new NameIndex(), new Classifier(DEFAULT_RULES), []];
  for await (const { bytes } of readEntries(file)) {
    const upload = scanUpload(bytes);
    const [header, { results }] = [readHeader(upload), readTestResults(upload)];
    const bot = configurationId(header.configuration);
    const tests = { names, numbers: names.numbersOf(results, bot) };
    runs.push({
      bot,
      uuid: runUuid(header),
      ...runStatesOf({ results, tests, classified: classify(results, classifier) }, classifier),
    });
  }
  return groupedBy(runs, ({ bot }) => bot)
    .flatMap((history) => history.flatMap((_, at) => casesOf(history, at, names)))
    .sort((a, b) => a.uuid - b.uuid);
}

function casesOf(history, at, names) {
  const { uuid, states, failures } = history[at];
  const isAsked = at >= WARM_UP_RUNS && at < history.length - HINDSIGHT && history[at - 1].uuid < uuid;
  if (!isAsked || failures > MOST_FAILURES) return [];
  const earlier = withoutMassFailures(history.slice(Math.max(0, at - VERDICT_COMMITS), at));
  const uuids = earlier.map((run) => run.uuid);
  const numbers = [...states.keys()].filter((test) => isOutright(states[test]) && isUnexpected(states[test]));
  const asked = numbers.map((test) => ({
    test: names.nameOf(test),
    state: states[test],
    histories: [
      testHistoryOf(
        Uint8Array.from(earlier, (run) => run.states[test]),
        uuids,
      ),
    ],
  }));
  return judgeFailures(asked).map(({ ground, record, kind, freshNeighbours, isByModel }, index) => {
    const fails = (run) => isOutright(run.states[numbers[index]]);
    const isReal = !history.slice(at - HINDSIGHT, at).some(fails) && history.slice(at, at + HINDSIGHT).every(fails);
    const features = record.sinceOutright >= HINDSIGHT ? featuresOf(record, kind, freshNeighbours) : undefined;
    return { uuid, ground, features, isByModel, isReal };
  });
}
