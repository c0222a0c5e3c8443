import { byteSize, counted, duration } from '@libs/support/wording';

interface JobState {
  state: string;
  progress?: number;
  seconds_left?: number;
}

export const isUnderWay = ({ state }: JobState): boolean => state === 'waiting' || state === 'running';

export function progressOf({ state, progress = 0, seconds_left: left }: JobState): string {
  if (state === 'waiting') return 'waiting for a projector';
  return `${Math.floor(progress * 100)}%${left === undefined ? '' : `, about ${duration(left)} left`}`;
}

export function lagText({ behind, unit }: { behind: number; unit: string }): string {
  return behind === 0 ? 'none' : unit === 'bytes' ? byteSize(behind) : counted(behind, 'event');
}

export function setAsideEventText({
  stream,
  revision,
  cause,
}: {
  stream: string;
  revision: number;
  cause: string;
}): string {
  return `Event ${revision} of stream ${stream} is set aside: ${cause}`;
}
