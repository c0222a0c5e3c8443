import type { ReadStore } from '@libs/read-store/read-store';
import { nowInSeconds } from '@libs/support/clock';

const NAME = 'projector-trouble';
/** A runner that keeps failing says so again well within this time. */
const CURRENT_FOR_SECONDS = 15;

/** Lets the status of any process tell why the projector is stuck. It is lost if the read store is what failed. */
export async function recordProjectorError(readStore: ReadStore, message: string): Promise<void> {
  try {
    await readStore.overwriteControl(NAME, { message, at: nowInSeconds() });
  } catch {
    // The runner has logged it too.
  }
}

export async function currentProjectorError(readStore: ReadStore): Promise<string | undefined> {
  const stored = await readStore.readControl<{ message: string; at: number }>(NAME);
  return stored && nowInSeconds() - stored.value.at < CURRENT_FOR_SECONDS ? stored.value.message : undefined;
}
