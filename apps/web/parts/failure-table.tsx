import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Investigation } from '@libs/api/verdicts';
import type { Classifier } from '@libs/domain/classification/classifier';
import { configurationText } from '@libs/domain/configurations/configuration';
import { groupedBy } from '@libs/support/collections';
import { counted } from '@libs/support/wording';
import { byCause, type FailingTest, GROUPS, type SharedCause } from '../data/failing-tests';
import { useLinks } from '../data/links';
import { markOfResult, useClassifier } from '../data/marks';
import { DataTable } from './lists';
import { QuarantineNote } from './quarantine-form';
import { Mark, Message } from './result-labels';

/** A cause with no more tests than this starts unfolded. */
const FEW_TESTS = 3;

interface TableProps {
  suite: string;
  columns: readonly Investigation[];
}

type Row = SharedCause | (FailingTest & { isUnderCause?: boolean });

/** Tests by configurations. The tests of one cause fold into one row. */
export function FailureTable({ suite, tests, columns }: TableProps & { tests: readonly FailingTest[] }): VNode {
  const classifier = useClassifier();
  const [unfolded, setUnfolded] = useState<Record<string, boolean>>({});
  const keyOf = ({ cause, group }: SharedCause): string => `${cause.id} ${group === 'rerun'}`;
  const isOpen = (shared: SharedCause): boolean => unfolded[keyOf(shared)] ?? shared.tests.length <= FEW_TESTS;
  const rows = byCause(tests).flatMap((shared): Row[] =>
    shared.tests.length === 1
      ? shared.tests
      : [shared, ...(isOpen(shared) ? shared.tests.map((test) => ({ ...test, isUnderCause: true })) : [])],
  );
  return (
    <DataTable
      label={`Failures of ${suite}`}
      headings={['Verdict', 'Cause or test', ...columns.map(({ configuration }) => configurationText(configuration))]}
      of={rows}
    >
      {(row) =>
        'tests' in row ? (
          <CauseCells
            suite={suite}
            columns={columns}
            shared={row}
            isOpen={isOpen(row)}
            onToggle={() => setUnfolded({ ...unfolded, [keyOf(row)]: !isOpen(row) })}
          />
        ) : (
          <TestCells suite={suite} columns={columns} row={row} classifier={classifier} />
        )
      }
    </DataTable>
  );
}

function Verdict({ group }: Pick<FailingTest, 'group'>): VNode {
  return (
    <td>
      <span class={`badge ${GROUPS[group].tone}`}>{GROUPS[group].title}</span>
    </td>
  );
}

function CauseCells({
  suite,
  columns,
  shared: { cause, tests, group },
  isOpen,
  onToggle,
}: TableProps & { shared: SharedCause; isOpen: boolean; onToggle: () => void }): VNode {
  const verdicts = groupedBy(tests, (test) => test.group);
  return (
    <>
      <Verdict group={group} />
      <th scope="row" class="wide">
        <strong class="code message">{cause.title}</strong>
        <div class="row quiet">
          <button class="link" aria-expanded={isOpen} onClick={onToggle}>
            {isOpen ? 'Hide' : 'Show'} its {counted(tests.length, 'test')}
          </button>
          <a href={useLinks().pageLink('/causes', { suite, cluster: cause.id })}>When it was seen</a>
          {verdicts.length > 1 && verdicts.map((own) => `${GROUPS[own[0]!.group].title}: ${own.length}`).join(', ')}
        </div>
      </th>
      {columns.map((_, at) => {
        const count = tests.filter(({ cells }) => cells[at]).length;
        return count > 0 ? <td class="nowrap">{counted(count, 'test')}</td> : <td class="quiet nothing">–</td>;
      })}
    </>
  );
}

function TestCells({
  suite,
  columns,
  row: { test, cells, worst, group, isUnderCause },
  classifier,
}: TableProps & { row: Exclude<Row, SharedCause>; classifier?: Classifier }): VNode {
  return (
    <>
      <Verdict group={group} />
      <th scope="row" class={isUnderCause ? 'wide under-cause' : 'wide'}>
        <a class="test" href={useLinks().testLink(suite, test)}>
          {test}
        </a>
        <Message text={worst.message} />
        {group !== 'rerun' && <div class="quiet">{worst.reason}</div>}
        {worst.quarantine && (
          <div class="quiet">
            <QuarantineNote quarantine={worst.quarantine} />
          </div>
        )}
      </th>
      {cells.map((failure, at) => {
        const { runs } = columns[at]!;
        return failure ? (
          <td class="nowrap" title={failure.reason}>
            {classifier && (
              <Mark name={markOfResult({ actual: failure.actual, expected: failure.expected }, classifier)} />
            )}{' '}
            {failure.actual}
            {runs.length > 1 && (
              <span class="quiet">
                {' '}
                in {failure.failed_runs} of {runs.length}
              </span>
            )}
          </td>
        ) : (
          <td class="quiet nothing">–</td>
        );
      })}
    </>
  );
}
