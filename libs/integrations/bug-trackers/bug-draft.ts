import type { Classifier } from '@libs/domain/classification/classifier';
import { invalid, isObject, type JsonObject, numberOr, readName } from '@libs/support/json/values';

/** The dots that someone selected in one row of a timeline. */
export interface SelectedRow {
  configuration: JsonObject;
  /** Oldest first. */
  runs: { uuid: number; outcome: string; isFailure: boolean }[];
}

export interface BugRequest {
  suite: string;
  test?: string;
  project?: string;
  branch?: string;
  rows: SelectedRow[];
}

/** A line of a bug's text. Users' text is kept apart from ours, so that each tracker can make it inert in its own way. */
export type DraftLine = (string | { quoted: string })[];

export interface BugDraft {
  title: string;
  lines: DraftLine[];
}

const MOST_ROWS = 20;

/** Reads the body that upstream's pages send. */
export function readBugRequest(body: JsonObject, classifier: Classifier): BugRequest {
  const { selectedRows, willFilterExpected } = body;
  if (!Array.isArray(selectedRows) || selectedRows.length === 0)
    throw invalid('selectedRows', 'a list of at least one row', selectedRows);
  const rows = selectedRows.slice(0, MOST_ROWS).map((row: unknown, index): SelectedRow => {
    if (!isObject(row) || !isObject(row.config) || !Array.isArray(row.results)) {
      throw invalid(`selectedRows[${index}]`, 'an object with a config and a list of results', row);
    }
    const runs = row.results.filter(isObject).map((result) => runOf(result, willFilterExpected === true, classifier));
    return { configuration: row.config, runs: runs.sort((a, b) => a.uuid - b.uuid) };
  });
  const test = typeof body.test === 'string' && body.test !== '' ? body.test.toWellFormed() : undefined;
  return {
    suite: readName(body.suite, 'suite'),
    test,
    project: body.project ? readName(body.project, 'project') : undefined,
    branch: body.branch ? readName(body.branch, 'branch') : undefined,
    rows,
  };
}

function runOf(
  { uuid, actual, expected, stats }: JsonObject,
  onlyUnexpected: boolean,
  classifier: Classifier,
): SelectedRow['runs'][0] {
  const place = Number.isSafeInteger(uuid) ? (uuid as number) : 0;
  if (isObject(stats)) {
    const count = numberOr(stats[onlyUnexpected ? 'tests_unexpected_failed' : 'tests_failed'], 0);
    return { uuid: place, outcome: `${count} failing`, isFailure: count > 0 };
  }
  const [words, excused] = [actual, expected].map((text) => classifier.parse(typeof text === 'string' ? text : '')) as [
    number,
    number,
  ];
  const failures = words & classifier.failures & ~(onlyUnexpected ? classifier.excusedBy(excused) : 0);
  return { uuid: place, outcome: classifier.format(words), isFailure: failures !== 0 };
}

/** The commits that a draft names: in each row, the first failure and the run before it. */
export function landmarksOf({ runs }: SelectedRow): { lastGood?: number; firstBad?: number } {
  const first = runs.findIndex(({ isFailure }) => isFailure);
  return { lastGood: runs[first - 1]?.uuid, firstBad: runs[first]?.uuid };
}

export function draftBug(
  { suite, test, project, branch, rows }: BugRequest,
  commitNames: ReadonlyMap<number, string>,
  siteUrl: string,
): BugDraft {
  const failed = (row: SelectedRow): SelectedRow['runs'] => row.runs.filter(({ isFailure }) => isFailure);
  const isFlaky = rows.some(({ runs }) => runs.some((run, at) => run.isFailure && runs[at + 1]?.isFailure === false));
  const verb = rows.every((row) => failed(row).length === 0)
    ? 'needs a look'
    : isFlaky
      ? 'is failing intermittently'
      : 'is failing';
  const platforms = [...new Set(rows.map(({ configuration }) => textOf(configuration.platform)))]
    .filter(Boolean)
    .join(' ');
  const named = (label: string, uuid: number | undefined): DraftLine =>
    uuid ? [` ${label} `, { quoted: commitNames.get(uuid) ?? `uuid ${uuid}` }, '.'] : [];
  const rowLine = (row: SelectedRow): DraftLine => [
    '- ',
    {
      quoted: NAMING_FIELDS.map((field) => textOf(row.configuration[field]))
        .filter(Boolean)
        .join(' '),
    },
    `: ${failed(row).length} of ${row.runs.length} selected runs failed`,
    ...(failed(row).length > 0 ? [', the last with ', { quoted: failed(row).at(-1)!.outcome }] : []),
    '.',
    ...named('Last good:', landmarksOf(row).lastGood),
    ...named('First bad:', landmarksOf(row).firstBad),
  ];
  const query = new URLSearchParams({
    suite,
    ...(test && { test }),
    ...(project && { project }),
    ...(branch && { branch }),
  });
  return {
    title: `${platforms && `[${platforms}] `}${test ?? suite} ${verb}`,
    lines: [
      [{ quoted: test ?? suite }, ...(test ? [' in ', { quoted: suite }] : []), ` ${verb}.`],
      [],
      [`History: ${siteUrl}/${test ? '' : 'suites'}?${query.toString().replaceAll('*', '%2A')}`],
      [],
      ...rows.map(rowLine),
    ],
  };
}

const NAMING_FIELDS = ['platform', 'version_name', 'architecture', 'model', 'style', 'flavor', 'sdk'];
const textOf = (value: unknown): string => (typeof value === 'string' ? value.slice(0, 100) : '');
