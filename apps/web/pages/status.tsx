import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { requestTo } from '@libs/api/requests';
import type { SetAsideUpload } from '@libs/api/set-aside';
import type { Site } from '@libs/api/site';
import type { Status } from '@libs/api/status';
import { isUnderWay, lagText } from '@libs/api/status-wording';
import { configurationText } from '@libs/domain/configurations/configuration';
import { messageOf } from '@libs/support/errors';
import { byteSize } from '@libs/support/wording';
import { api } from '../data/api';
import { useApi } from '../data/use-load';
import { KeyForm } from '../parts/key-form';
import { DataTable, Facts } from '../parts/lists';
import { Page } from '../parts/page';
import { Ago } from '../parts/result-labels';
import { Empty, Loaded } from '../parts/states';
import { type Act, RebuildReport, RulesEditor } from './rebuild';

const POLL_MS = 700;

export function StatusPage({ site }: { site: Site }): VNode {
  const loading = useApi(site.may_administer ? requestTo('GET /api/admin/status') : undefined, { everyMs: POLL_MS });
  const [refusal, setRefusal] = useState<string>();
  const act: Act = (requestOf) => {
    setRefusal(undefined);
    Promise.resolve()
      .then(() => api(requestOf()))
      .then(loading.reload, (error: unknown) => setRefusal(messageOf(error)));
  };
  if (!site.may_administer)
    return (
      <Page title="Status" lead="This page is for maintainers, and needs an admin key.">
        <KeyForm label="Admin key" />
      </Page>
    );
  return (
    <Page title="Status">
      <Loaded of={loading}>
        {(status) => (
          <>
            <Stores status={status} />
            <SetAside uploads={status.set_aside ?? []} act={act} />
            {status.rules && (
              <RulesEditor
                key={status.rules.id}
                rules={status.rules}
                isBusy={status.rebuild !== undefined && isUnderWay(status.rebuild)}
                act={act}
              />
            )}
            {refusal && (
              <p class="problem" role="alert">
                {refusal}
              </p>
            )}
            {status.rebuild && <RebuildReport rebuild={status.rebuild} act={act} />}
          </>
        )}
      </Loaded>
    </Page>
  );
}

function Stores({ status: { version, problems, log, read_store: store, lag } }: { status: Status }): VNode {
  return (
    <>
      <div class={`headline ${problems.length > 0 ? 'red' : 'green'}`} role="status">
        <strong>{problems.length > 0 ? problems.join('. ') : 'Both stores answer, and reads are being served.'}</strong>
      </div>
      <div class="card">
        <Facts
          of={{
            Version: version,
            'Event log': `${log.kind}${log.bytes === undefined ? '' : `, ${byteSize(log.bytes)}`}`,
            'Read store': `${store.kind}${store.generation ? `, generation ${store.generation}` : ''}`,
            Lag: lag ? lagText(lag) : 'unknown',
          }}
        />
      </div>
    </>
  );
}

function SetAside({ uploads, act }: { uploads: SetAsideUpload[]; act: Act }): VNode {
  return (
    <section>
      <h2>Set-aside uploads</h2>
      {uploads.length === 0 ? (
        <Empty title="None">An upload that the read models cannot take in would wait here.</Empty>
      ) : (
        <DataTable label="Set-aside uploads" headings={['Run', 'Started', 'Cause', 'Action']} of={uploads}>
          {({ id, suite, configuration, start_time, cause }) => (
            <>
              <th scope="row">
                {suite} on {configurationText(configuration)}
              </th>
              <td class="nowrap">
                <Ago seconds={start_time} />
              </td>
              <td class="wide">{cause}</td>
              <td>
                <button onClick={() => act(() => requestTo('POST /api/admin/set-aside/retry', { query: { id } }))}>
                  Retry
                </button>
              </td>
            </>
          )}
        </DataTable>
      )}
    </section>
  );
}
