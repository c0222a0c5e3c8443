import { CHANGES } from '@libs/analysis/comparison';
import { GROUNDS } from '@libs/analysis/verdicts/grounds';
import {
  ANY_OBJECT,
  BOOLEAN,
  BUILD,
  INTEGER,
  listOf,
  mapOf,
  named,
  NUMBER,
  objectOf,
  oneOf,
  RUN_PLACE,
  TEXT,
} from '../../http/openapi/schemas';

const CONFIGURATIONS = listOf(named('Configuration'));
const TESTED_COMMIT = objectOf({ configuration: named('Configuration'), uuid: INTEGER });

export const VERDICT_QUESTION = objectOf(
  { failures: mapOf({ oneOf: [TEXT, objectOf({ actual: TEXT }, { message: TEXT, file: TEXT, attempts: INTEGER })] }) },
  {
    configuration: ANY_OBJECT,
    project: TEXT,
    ref: TEXT,
    uuid: INTEGER,
    change: objectOf(
      {},
      { commit: TEXT, timestamp: INTEGER, branches: listOf(TEXT), ancestors: listOf(TEXT), base: TEXT },
    ),
    branch: TEXT,
    tests_run: INTEGER,
    missing: listOf(TEXT),
    strict: BOOLEAN,
    list_tests: BOOLEAN,
  },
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
          unsure: BOOLEAN,
          former_name: TEXT,
        },
      ),
    ),
    history: listOf(
      objectOf({
        project: TEXT,
        branch: TEXT,
        configuration: named('Configuration'),
        uuid: INTEGER,
        commit: TEXT,
        tests: INTEGER,
      }),
    ),
    notes: listOf(TEXT),
  },
  { mass_failure: objectOf({ new_failures: INTEGER, description: TEXT }), base_tests: listOf(TEXT), stale: TEXT },
);

const SUSPECTS = { more_commits: BOOLEAN, may_miss_commits: BOOLEAN, unregistered_commits: listOf(TEXT) };

export const REGRESSION = objectOf(
  {
    project: TEXT,
    tests: listOf(TEXT),
    configurations: CONFIGURATIONS,
    kind: oneOf('failing', 'flaky'),
    status: oneOf('open', 'fixed', 'removed'),
    good_uuid: INTEGER,
    bad_uuid: INTEGER,
    commits: listOf(named('Commit')),
    fixed_tests: listOf(TEXT),
    removed_tests: listOf(TEXT),
    silenced: BOOLEAN,
  },
  {
    ...SUSPECTS,
    fixed_uuid: INTEGER,
    message: TEXT,
    added: BOOLEAN,
    unchanged: BOOLEAN,
    outage: BOOLEAN,
    outage_commits: listOf(named('Commit')),
  },
);

export const OUTAGE = objectOf(
  {
    project: TEXT,
    configurations: CONFIGURATIONS,
    status: oneOf('open', 'closed'),
    cause: oneOf('commit', 'environment', 'unknown'),
    reason: TEXT,
    tests: INTEGER,
    runs: INTEGER,
    start_time: INTEGER,
    first_uuid: INTEGER,
    last_uuid: INTEGER,
    commits: listOf(named('Commit')),
  },
  { ...SUSPECTS, message: TEXT, good_uuid: INTEGER, fixed_uuid: INTEGER },
);

export const FLAKY_TEST = objectOf({
  project: TEXT,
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

const STALE = listOf(
  objectOf({ project: TEXT, test: TEXT, configurations: CONFIGURATIONS, runs: INTEGER, since_uuid: INTEGER }),
);
export const STALE_EXPECTATIONS = objectOf({ passing: STALE, failing: STALE });

const CHANGED = listOf(objectOf({ test: TEXT }, { base: TEXT, head: TEXT, base_time: NUMBER, head_time: NUMBER }));
export const COMPARISON = objectOf({
  project: TEXT,
  base: TESTED_COMMIT,
  head: TESTED_COMMIT,
  counts: mapOf(INTEGER),
  ...Object.fromEntries(CHANGES.map((change) => [change, CHANGED])),
});

export const INVESTIGATION = objectOf(
  {
    project: TEXT,
    builds: listOf(BUILD),
    configuration: named('Configuration'),
    runs: listOf(objectOf({ ...RUN_PLACE, stats: ANY_OBJECT }, { sdk: TEXT })),
    failing_tests: INTEGER,
    failures: listOf(
      objectOf(
        { test: TEXT, failed_runs: INTEGER, actual: TEXT, expected: TEXT, verdict: TEXT, reason: TEXT },
        { message: TEXT, superseded: BOOLEAN },
      ),
    ),
  },
  { mass_failure: ANY_OBJECT },
);
