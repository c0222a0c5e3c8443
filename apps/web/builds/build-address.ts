import type { ListedBuild } from '@libs/api/build-times';
import { exactQuery } from '@libs/domain/configurations/configuration';

export type BuildPlace = Pick<ListedBuild, 'configuration' | 'uuid' | 'start_time'>;

/** Names one build, for the API and for its page alike. A commit may have several. */
export function buildQuery({ configuration, uuid, start_time }: BuildPlace): {
  uuid: number;
  after_time?: number;
  before_time?: number;
} {
  const time = start_time || undefined;
  return { ...exactQuery(configuration), uuid, after_time: time, before_time: time };
}
