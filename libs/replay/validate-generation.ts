import { START } from '@libs/event-log/event-log';
import { Journal } from '@libs/event-log/journal';
import type { Generation } from '@libs/read-store/read-store';
import type { GenerationInfo } from './manifest';
import type { Stores } from './stores';

/** Opens a generation, or says why its answers could not be trusted. */
export async function openIfValid(
  { log, readStore }: Stores,
  info: GenerationInfo | undefined,
  projectionsVersion: string,
): Promise<Generation | { invalidBecause: string }> {
  if (!info) return { invalidBecause: 'there are none yet' };
  if (info.projectionsVersion !== projectionsVersion)
    return { invalidBecause: 'they were made by another version of resultsdb' };
  if (info.logId !== (await new Journal(log).identity()))
    return { invalidBecause: 'they were made from another event log' };
  const generation = await readStore.openGeneration(info.id);
  if (!generation) return { invalidBecause: 'they are missing or damaged' };
  let isValid = false;
  try {
    // An older copy of the same log has the same identity, but lacks what the generation has seen.
    const { position, stream, recordId } = await generation.checkpoint();
    isValid = position === START || (await log.holds({ stream, position, id: recordId }));
    return isValid ? generation : { invalidBecause: 'they hold events that the log does not' };
  } finally {
    if (!isValid) generation.release();
  }
}
