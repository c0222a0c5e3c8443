import type { VNode } from 'preact';
import { configurationText } from '@libs/domain/configurations/configuration';
import { counted, firstLine } from '@libs/support/wording';
import { useLinks } from '../data/links';
import { MARKS } from '../data/marks';
import { Stack } from '../failures/stack';
import { DataTable, Some } from '../parts/lists';
import { Ago, Mark, Message, millisecondsText } from '../parts/result-labels';
import { byConfiguration } from '../timeline/grid';
import { hasFailed, type LatestMessage, type TestStanding } from './test-standing';

export function LatestMessages({ suite, test, of }: { suite: string; test: string; of: LatestMessage[] }): VNode {
  const { oneRunLink } = useLinks();
  return (
    <div class="card">
      <Some of={of} first={3} class="failed-tests">
        {({ configuration, row, message, count }) => (
          <div key={`${row.uuid} ${row.start_time}`}>
            <Message
              text={firstLine(message) || `${row.actual === 'PASS' ? 'A failed try' : row.actual}, with no message`}
            />
            <p class="quiet">
              {count === 1 ? 'Once,' : `${counted(count, 'time')}, last`}{' '}
              <a href={oneRunLink(suite, configuration, row)}>
                <Ago seconds={row.start_time} /> on {configurationText(configuration)}
              </a>
            </p>
            <Stack
              suite={suite}
              test={row.former_name ?? test}
              configuration={configuration}
              result={{ ...row, message, has_log: row.has_log === true }}
            />
          </div>
        )}
      </Some>
    </div>
  );
}

export function StandingTable({ suite, of }: { suite: string; of: readonly TestStanding[] }): VNode {
  const { oneRunLink } = useLinks();
  const isFailing = ({ marks }: TestStanding): number => Number(hasFailed(marks.at(-1)!));
  return (
    <DataTable
      label="Latest result in each configuration"
      headings={['Configuration', 'Latest result', 'Commits with a failure', 'Usual duration']}
      of={of.toSorted((a, b) => isFailing(b) - isFailing(a) || byConfiguration(a, b))}
      first={6}
    >
      {({ configuration, last, marks, isMissing, isRetired, milliseconds }) => (
        <>
          <th scope="row">
            {configurationText(configuration)} {isRetired && <span class="chip">retired</span>}
          </th>
          <td>
            <Mark name={marks.at(-1)!} />{' '}
            <a href={oneRunLink(suite, configuration, last)}>
              {MARKS[marks.at(-1)!].title}, <Ago seconds={last.start_time} />
            </a>
            {isMissing && <span class="quiet">; not run on the last tested commit</span>}
          </td>
          <td>
            {marks.filter(hasFailed).length} of {marks.length}
          </td>
          {milliseconds === undefined ? <td class="quiet nothing">–</td> : <td>{millisecondsText(milliseconds)}</td>}
        </>
      )}
    </DataTable>
  );
}
