import { existsSync, mkdtempSync, rmSync, statfsSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { IS_THOROUGH } from './requirements';

const MEMORY = '/dev/shm';
/** Docker gives it 64 MB unless told otherwise. */
const ROOM_NEEDED = 4e9;

const cleanUps: (() => unknown)[] = [];

/** Runs once the test file has ended, last first. */
export function atEnd(cleanUp: () => unknown) {
  cleanUps.push(cleanUp);
}

afterAll(async () => {
  for (const cleanUp of cleanUps.reverse()) await cleanUp();
});

export function scratchFolder(parent = tmpdir()) {
  const folder = mkdtempSync(join(parent, 'resultsdb-test-'));
  atEnd(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** For a store. In memory it takes a fifth less processor time, but the tests of faults keep to a real disk. */
export function storeFolder() {
  const wantsDisk = IS_THOROUGH || /test[\\/]faults[\\/]/.test(expect.getState().testPath!) || !existsSync(MEMORY);
  if (wantsDisk) return scratchFolder();
  const { bavail, bsize } = statfsSync(MEMORY);
  return scratchFolder(bavail * bsize > ROOM_NEEDED ? MEMORY : tmpdir());
}

export function scratchFile(name: string, content: string | Buffer) {
  const path = join(scratchFolder(), name);
  writeFileSync(path, content);
  return path;
}
