import type { Processing } from '@libs/domain/events';

/** An upload that was set aside has an error in every step. */
export function setAsideCause(processing: Processing): string | undefined {
  const steps = Object.values(processing);
  const isSetAside = steps.length > 0 && steps.every(({ status }) => status === 'error');
  return isSetAside ? (steps[0]!.description ?? 'The upload was set aside') : undefined;
}
