import type { RunParameters } from '@libs/read-models/shared/runs/run-selection';
import { InvalidInput } from '@libs/support/errors';

const NEVER_BLANK = /^(suite|(after_|before_)?(ref|id|repository_id|branch))$/;

/** Reads pass over some parameters without a word. A retraction must not, or it would withdraw other runs than meant. */
export function refuseLooseQuery(parameters: RunParameters): void {
  const given = Object.entries(parameters).filter(([, value]) => value !== undefined);
  const blank = given.find(([key, value]) => NEVER_BLANK.test(key) && (value as string[]).includes(''));
  if (blank) throw new InvalidInput(`${blank[0]} is empty`);
  if (parameters.project === '') throw new InvalidInput('project is empty');
  if (new Set(parameters.branch).size > 1) throw new InvalidInput('Give one branch at a time');
  for (const side of ['after', 'before'] as const) {
    if (parameters[`${side}_branch`] && !parameters[`${side}_repository_id`]) {
      throw new InvalidInput(`${side}_branch selects nothing without ${side}_repository_id. Did you mean branch?`);
    }
  }
  if (given.every(([key]) => key === 'recent' || key === 'limit')) {
    throw new InvalidInput(
      'Say which runs to retract: give a project, a suite, a configuration, a branch, commits or times',
    );
  }
}
