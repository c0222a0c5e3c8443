import type { DomainEvent, UploadReceived } from '../events';
import { runPartitions } from './run';

export interface RunState<Event extends DomainEvent> {
  upload?: Event & UploadReceived;
  /** The id of the retraction that has withdrawn that upload. */
  retractedBy?: string;
}

/** What a run's stream says of one branch partition. A new upload shows even if the one before it was retracted. */
export function runStateOf<Event extends DomainEvent>(history: readonly Event[], partition: string): RunState<Event> {
  return history.reduce<RunState<Event>>((state, event) => {
    if (event.type === 'UploadReceived')
      return runPartitions(event.data).includes(partition) ? { upload: event as Event & UploadReceived } : state;
    if (event.type !== 'RunRetracted' && event.type !== 'RunReinstated') return state;
    if (!event.data.partitions.includes(partition)) return state;
    return { upload: state.upload, retractedBy: event.type === 'RunRetracted' ? event.data.retractionId : undefined };
  }, {});
}
