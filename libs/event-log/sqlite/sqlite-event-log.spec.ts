import { scratchFolder } from '../../../test/support/cleanup';
import { eventLogContract } from '../event-log.contract';
import { openEventLog } from '../open-event-log';

describe('the event log on SQLite', () => {
  eventLogContract(() => {
    const dataFolder = scratchFolder();
    return Promise.resolve(() => openEventLog({ dataFolder }));
  });
});
