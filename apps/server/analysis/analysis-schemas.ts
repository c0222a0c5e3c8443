import { CHANGES } from '@libs/analysis/comparison';
import { GROUNDS } from '@libs/analysis/verdicts/judge';
import {
  ANY_OBJECT,
  BOOLEAN,
  INTEGER,
  listOf,
  mapOf,
  named,
  NUMBER,
  objectOf,
  oneOf,
  RUN_PLACE,
  TEXT,
} from '../openapi/schemas';

const CONFIGURATIONS = listOf(named('Configuration'));
const TESTED_COMMIT = objectOf({ configuration: named('Configuration'), uuid: INTEGER });

export const VERDICT_QUESTION = objectOf(
  { failures: mapOf(TEXT) },
  { configuration: ANY_OBJECT, ref: TEXT, uuid: INTEGER, branch: TEXT },
);

export const VERDICTS = objectOf(
  {
    verdicts: mapOf(
      objectOf(
        {
          verdict: oneOf('new', 'failing', 'flaky'),
          reason: TEXT,
          ground: oneOf(...Object.keys(GROUNDS)),
          runs: INTEGER,
          failures: INTEGER,
          flakes: INTEGER,
          recent: TEXT,
        },
        {
          configuration: named('Configuration'),
          last_failure_uuid: INTEGER,
          failing_since_uuid: INTEGER,
          mass_failure: BOOLEAN,
        },
      ),
    ),
    history: listOf(TESTED_COMMIT),
  },
  { mass_failure: objectOf({ new_failures: INTEGER, description: TEXT }) },
);

export const REGRESSION = objectOf(
  {
    tests: listOf(TEXT),
    configurations: CONFIGURATIONS,
    kind: oneOf('failing', 'flaky'),
    status: oneOf('open', 'fixed'),
    good_uuid: INTEGER,
    bad_uuid: INTEGER,
    commits: listOf(named('Commit')),
    fixed_tests: listOf(TEXT),
    silenced: BOOLEAN,
  },
  { fixed_uuid: INTEGER, more_commits: BOOLEAN },
);

export const FLAKY_TEST = objectOf({
  test: TEXT,
  score: NUMBER,
  rate: NUMBER,
  flakes: INTEGER,
  runs: INTEGER,
  recent: TEXT,
  configurations: CONFIGURATIONS,
  since_uuid: INTEGER,
  last_uuid: INTEGER,
  expected: BOOLEAN,
});

const STALE = listOf(objectOf({ test: TEXT, configurations: CONFIGURATIONS, runs: INTEGER, since_uuid: INTEGER }));
export const STALE_EXPECTATIONS = objectOf({ passing: STALE, failing: STALE });

const CHANGED = listOf(objectOf({ test: TEXT }, { base: TEXT, head: TEXT, base_time: NUMBER, head_time: NUMBER }));
export const COMPARISON = objectOf({
  base: TESTED_COMMIT,
  head: TESTED_COMMIT,
  counts: mapOf(INTEGER),
  ...Object.fromEntries(CHANGES.map((change) => [change, CHANGED])),
});

export const INVESTIGATION = objectOf(
  {
    configuration: named('Configuration'),
    runs: listOf(objectOf({ ...RUN_PLACE, stats: ANY_OBJECT }, { sdk: TEXT })),
    failing_tests: INTEGER,
    failures: listOf(
      objectOf(
        { test: TEXT, failed_runs: INTEGER, actual: TEXT, expected: TEXT, verdict: TEXT, reason: TEXT },
        { message: TEXT },
      ),
    ),
  },
  { mass_failure: ANY_OBJECT },
);
