import type { Rules } from '@libs/domain/classification/rules';
import { refuseNewerFormat } from '@libs/domain/errors';
import { START } from '@libs/event-log/event-log';
import type { Generation, ReadStore, Versioned } from '@libs/read-store/read-store';
import type { Stores } from './stores';

const NAME = 'manifest';
const FORMAT = 1;

/** What a generation was made from. */
export interface GenerationInfo {
  id: string;
  logId: string;
  projectionsVersion: string;
  rules: Rules;
}

/** Which generations the read store holds. Moving `live` is what swaps them. */
export interface Manifest {
  live?: GenerationInfo;
  building?: GenerationInfo;
}

export async function readManifest(readStore: ReadStore): Promise<Versioned<Manifest>> {
  const stored = await readStore.readControl<Manifest & { format: number }>(NAME);
  if (!stored) return { value: {}, version: 0 };
  const { format, ...value } = stored.value;
  refuseNewerFormat('The manifest of the read store', format, FORMAT);
  return { value, version: stored.version };
}

export async function replaceManifest(
  readStore: ReadStore,
  { version }: Versioned<Manifest>,
  value: Manifest,
): Promise<Versioned<Manifest>> {
  if (!(await readStore.swapControl(NAME, version, { format: FORMAT, ...value }))) {
    throw new Error('Another projector has changed the manifest');
  }
  return { value, version: version + 1 };
}

/** Opens a generation, or says why its answers could not be trusted. */
export async function openIfSound(
  { log, readStore }: Stores,
  info: GenerationInfo | undefined,
  projectionsVersion: string,
): Promise<Generation | { flaw: string }> {
  if (!info) return { flaw: 'there are none yet' };
  if (info.projectionsVersion !== projectionsVersion) return { flaw: 'they were made by another version of resultsdb' };
  if (info.logId !== (await log.identity())) return { flaw: 'they were made from another event log' };
  const generation = await readStore.openGeneration(info.id);
  if (!generation) return { flaw: 'they are missing or damaged' };
  let isSound = false;
  try {
    // An older copy of the same log has the same identity, but lacks what the generation has seen.
    const { position, stream, recordId } = await generation.checkpoint();
    isSound =
      position === START ||
      (await log.readStream(stream)).some((record) => record.position === position && record.id === recordId);
    return isSound ? generation : { flaw: 'they hold events that the log does not' };
  } finally {
    if (!isSound) generation.release();
  }
}
