import type { FlakyTest, FoundOutage, Regression } from '@libs/api/analysis';
import type { ListedBuild } from '@libs/api/build-times';
import type { PerformanceChange } from '@libs/api/measurements';
import type { QueryValues } from '@libs/api/requests';
import type { Subject } from '@libs/domain/alerts/alert';
import type { JsonObject } from '@libs/support/json/values';

export interface Place {
  project: string;
  suite: string;
}

/** What the queries say of one project's suite. */
export interface Analysis {
  regressions: Regression[];
  outages: FoundOutage[];
  flaky: FlakyTest[];
  changes: PerformanceChange[];
  builds: ListedBuild[];
}

/** The part of a message that depends on its event. */
export interface Description {
  summary: string;
  details: string[];
  fields: JsonObject;
  page: { path: string; query?: QueryValues };
}

/** Something that may be worth an alert. */
export interface Finding extends Subject {
  /** Empty if it is about the whole suite. */
  tests: string[];
  /** For one that is over. */
  end?: { status: string; uuid?: number };
  /** It turns no run red. */
  isSilenced?: boolean;
  /** For a webhook that cares about these of its tests. */
  describe(tests: readonly string[]): Description;
}
