import type { VNode } from 'preact';
import type { ListedArchive } from '@libs/api/archives';
import { requestTo } from '@libs/api/requests';
import type { ListedRun } from '@libs/api/runs';
import { queryOfRun } from '@libs/domain/uploads/run-address';
import { byteSize, counted, timeText } from '@libs/support/wording';
import { useScope } from '../data/scope';
import { useApi } from '../data/use-load';
import { Some } from '../parts/lists';
import { useArchiveOfRun } from '../parts/run-links';
import { Loaded } from '../parts/states';
import { configurationOf } from './run-choice';

/** Nothing, if the run has no archive. */
export function ArchiveFiles({ suite, run }: { suite: string; run: ListedRun }): VNode | null {
  const archive = useArchiveOfRun(suite, configurationOf(run), run);
  if (!archive) return null;
  return (
    <section>
      <h2>Files</h2>
      {archive.start_time !== run.start_time && (
        <p class="quiet">
          This archive has the run's commit and configuration, but is dated {timeText(archive.start_time)}.
        </p>
      )}
      <Files archive={archive} />
    </section>
  );
}

function Files({ archive }: { archive: ListedArchive }): VNode {
  const { suite, configuration, uuid, start_time, path: base } = archive;
  const place = queryOfRun({ sdk: '', ...configuration }, uuid, start_time);
  const query = { ...useScope().asked, ...place, suite, recent: false };
  return (
    <Loaded of={useApi(requestTo('GET /api/archives/files', { query }), { isFixed: true })}>
      {({ count, files }) => (
        <>
          <Some of={files} first={10}>
            {({ path, size }) => (
              <>
                <a class="test" href={base + path.toWellFormed().split('/').map(encodeURIComponent).join('/')}>
                  {path}
                </a>{' '}
                <span class="quiet nowrap">{byteSize(size)}</span>
              </>
            )}
          </Some>
          <p>
            <a href={base}>Browse the archive</a> <span class="quiet">{counted(count, 'file')}</span>
          </p>
        </>
      )}
    </Loaded>
  );
}
