import type { Sighting, Spread } from '@libs/api/clusters';
import { counted, timeText } from '@libs/support/wording';
import { configurationsText } from '../analysis/each-suite';

const placeOf = ({ commit, start_time }: Sighting): string => `${commit} (${timeText(start_time)})`;

/** How often, since when and where. */
export function spreadText({ failures, first, last, configurations }: Spread): string {
  const when = first.uuid === last.uuid ? `at ${placeOf(last)}` : `from ${placeOf(first)} to ${placeOf(last)}`;
  return `${counted(failures, 'failure')} ${when}, on ${configurationsText(configurations)}`;
}
