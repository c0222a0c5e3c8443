import { type Commit, mayBeSameCommit } from '../commits/commit';
import { commitStream, type DomainEvent, type UploadReceived } from '../events';
import { type Run, runPartitions } from './run';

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

/** Commits that are sent without their order have the same place as others of their second, and their runs the same stream. */
export function areOnRivalCommits(a: Run, b: Run): boolean {
  const areRivals = (own: Commit, other: Commit): boolean =>
    commitStream(own) === commitStream(other) && !mayBeSameCommit(own, other);
  return a.commits.some((own) => b.commits.some((other) => areRivals(own, other)));
}

/** A stream without the events of the runs on rival commits. */
export function historyOfRun<Event extends DomainEvent & { id: string }>(history: readonly Event[], run: Run): Event[] {
  const rivals = history.filter((event) => event.type === 'UploadReceived' && areOnRivalCommits(event.data, run));
  const uploadIdOf = ({ id, data }: Event): string =>
    'uploadId' in data ? data.uploadId : 'causeId' in data ? data.causeId : id;
  return history.filter((event) => !rivals.some(({ id }) => id === uploadIdOf(event)));
}
