// No test can cut the power, so these check that the system is asked for what a power cut needs.
import fs from 'node:fs';
import { type FileHandle, open } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { openLogFile } from '@libs/event-log/sqlite/open-log-file';
import { DiskArchiveStore } from '@libs/integrations/archives/disk-archive-store';
import { Connection } from '@libs/read-store/sqlite/connection';
import { scratchFile, scratchFolder } from '../support/cleanup';

const FULL_SYNC = ['fullfsync', 'checkpoint_fullfsync'];
const inodesOf = (...paths: string[]) => paths.map((path) => fs.statSync(path).ino);

afterEach(() => jest.restoreAllMocks());

it("has SQLite flush the drive's cache on macOS", () => {
  const log = openLogFile(scratchFolder());
  const readStore = new Connection(join(scratchFolder(), 'read.sqlite'), 'CREATE TABLE t (a)');
  expect(FULL_SYNC.map((name) => log.pragma(name, { simple: true }))).toEqual([1, 1]);
  expect(FULL_SYNC.map((name) => readStore.sql(`PRAGMA ${name}`).pluck().get())).toEqual([1, 1]);
  log.close();
  readStore.close();
});

it('syncs the folders that hold a new log', () => {
  const synced: number[] = [];
  jest.spyOn(fs, 'fsyncSync').mockImplementation((descriptor) => void synced.push(fs.fstatSync(descriptor).ino));
  const data = join(scratchFolder(), 'data');
  openLogFile(join(data, 'log')).close();
  expect(synced).toEqual(inodesOf(data, dirname(data)));
});

it('syncs the folders that hold the first archive', async () => {
  const [data, file] = [scratchFolder(), scratchFile('archive.zip', 'zip')];
  const synced: number[] = [];
  const handle = await open(file);
  await handle.close();
  jest.spyOn(Object.getPrototypeOf(handle), 'sync').mockImplementation(async function (this: FileHandle) {
    synced.push((await this.stat()).ino);
  });
  await new DiskArchiveStore(join(data, 'archives')).put('digest', file);
  expect(synced).toEqual(inodesOf(join(data, 'archives/v1'), join(data, 'archives'), data));
});
