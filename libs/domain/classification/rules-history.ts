import type { DomainEvent } from '../events';
import { DEFAULT_RULES, type Rules } from './rules';

export interface RulesHistory {
  inForce: Rules;
  /** What a rollback would return to, if there is anything to roll back. */
  before?: Rules;
}

/** Adopted rules pile up, and each rollback takes the top ones off. */
export function rulesHistoryOf(events: readonly DomainEvent[]): RulesHistory {
  const pile = [DEFAULT_RULES];
  for (const event of events) {
    if (event.type === 'RulesAdopted') pile.push(event.data.rules);
    if (event.type === 'RulesRolledBack' && pile.length > 1) pile.pop();
  }
  return { inForce: pile.at(-1)!, before: pile.at(-2) };
}
