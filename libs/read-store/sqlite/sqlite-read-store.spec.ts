import { scratchFolder } from '../../../test/support/cleanup';
import { openReadStore } from '../open-read-store';
import { readStoreContract } from '../read-store.contract';

describe('the read store on SQLite', () => {
  readStoreContract(() => openReadStore({ dataFolder: scratchFolder() }));
});
