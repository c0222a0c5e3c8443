import type { ListedRun } from '@libs/api/runs';
import { queryOfRun } from '@libs/domain/uploads/run-address';
import type { Place } from '../data/address';
import { useScope } from '../data/scope';

/** Asks the API for this run and no other. */
export function useQueryOfRun({ configuration, uuid, start_time, sdk = '' }: ListedRun): Place {
  return { ...useScope().asked, ...queryOfRun(configuration, uuid, start_time), sdk, recent: false };
}
