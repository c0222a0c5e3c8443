import { Command, CommandHandler } from '@nestjs/cqrs';
import { type RetractionMade, retractionStream } from '@libs/domain/events';
import { eventsOfType, Journal } from '@libs/event-log/journal';
import { Conflict, NotFound, quote } from '@libs/support/errors';
import { applyToRuns, type RetractionOutcome } from './run-decisions';

/** Sent again with the same id, it finishes the first one's list of runs. */
export class RetractRuns extends Command<RetractionOutcome> {
  constructor(
    readonly retraction: RetractionMade['data'],
    /** How many runs the maintainer was shown. */
    readonly expectedRuns?: number,
  ) {
    super();
  }
}

@CommandHandler(RetractRuns)
export class RetractRunsHandler {
  constructor(private readonly journal: Journal) {}

  async execute({ retraction, expectedRuns = retraction.runs.length }: RetractRuns): Promise<RetractionOutcome> {
    const { id, reason, query } = retraction;
    const made = await this.journal.decide<RetractionMade>(retractionStream(id), (history) => {
      const [earlier] = eventsOfType(history, 'RetractionMade');
      if (earlier?.data.reason === reason && earlier.data.query === query && history.length === 1) return earlier;
      if (earlier) throw new Conflict(`The id ${quote(id)} belongs to another retraction`);
      if (retraction.runs.length === 0) throw new NotFound('No run matches the query');
      if (retraction.runs.length !== expectedRuns) {
        throw new Conflict(
          `The query now matches ${retraction.runs.length} runs, not ${expectedRuns}. Nothing was retracted`,
        );
      }
      return { type: 'RetractionMade', data: retraction };
    });
    return applyToRuns(this.journal, 'RunRetracted', id, made.data.runs);
  }
}
