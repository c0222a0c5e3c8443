import { runPartitions } from '@libs/domain/uploads/run';
import type { Table } from '@libs/read-store/table';
import type { JsonObject } from '@libs/support/json/values';
import { configurations } from '../catalogue/catalogue.tables';
import type { ReadModel } from '../read-model';
import { noteRun } from '../shared/runs/last-runs';
import { HISTORY_KEY, type HistoryKey, runKeysOf } from '../shared/runs/run-key';

/** Failures and flakes are kept apart. */
export const kindOf = (isFlaky: boolean): string => (isFlaky ? 'flaky' : 'failure');

export const ewsConfigurations: typeof configurations = { ...configurations, name: 'ews_configurations' };

export const ewsTests: Table<{ suite: string; kind: string; test: string }, { receivedAt: number }> = {
  name: 'ews_tests',
  key: { suite: 'text', kind: 'text', test: 'text' },
  value: { receivedAt: 'integer' },
};

export const ewsResults: Table<
  HistoryKey & { kind: string; test: string; startTime: number; uuid: number },
  { result: JsonObject; uploadId: string; receivedAt: number }
> = {
  name: 'ews_results',
  key: { ...HISTORY_KEY, kind: 'text', test: 'text', startTime: 'integer', uuid: 'integer' },
  value: { result: 'json', uploadId: 'text', receivedAt: 'integer' },
};

/** What all rows of an upload share. */
export const ewsUploads: Table<{ uploadId: string }, { shared: { details?: JsonObject; flaky_type?: string } }> = {
  name: 'ews_uploads',
  key: { uploadId: 'text' },
  value: { shared: 'json' },
  isWrittenFirst: true,
};

/** Results of changes that have not landed. They have tables of their own, so that no other query can meet them. */
export const ews: ReadModel = {
  name: 'ews',
  version: 1,
  tables: [ewsConfigurations, ewsTests, ewsResults, ewsUploads],

  async onEvent(event, { batch }) {
    if (event.type !== 'EwsResultsReceived') return;
    const { suite, results, details, flakyType, receivedAt } = event.data;
    const { sdk, ...configuration } = event.data.configuration;
    const [uploadId, kind] = [event.id, kindOf(flakyType !== undefined)];
    batch.put(ewsUploads, { uploadId, shared: { details, flaky_type: flakyType } });
    for (const { sdk, ...key } of runKeysOf(event.data, runPartitions(event.data))) {
      await noteRun(batch, ewsConfigurations, configuration, key);
      for (const [test, result] of results) batch.put(ewsResults, { ...key, kind, test, result, uploadId, receivedAt });
    }
    for (const [test] of results) batch.put(ewsTests, { suite, kind, test, receivedAt });
  },

  onMove({ type, data }, { batch }) {
    if (type !== 'EwsResultsReceived') return;
    const kind = kindOf(data.flakyType !== undefined);
    for (const key of runKeysOf(data, runPartitions(data))) {
      for (const [test] of data.results) batch.delete(ewsResults, { ...key, kind, test });
    }
  },
};
