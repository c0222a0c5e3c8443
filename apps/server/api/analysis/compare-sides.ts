import type { compare, SideName } from '@libs/api/comparisons';
import type { QueryOf } from '@libs/api/declaring/route';
import { CONFIGURATION_FIELDS } from '@libs/domain/configurations/configuration';
import type { Side } from '@libs/read-models/results/compare.query';

export function sideOf(parameters: QueryOf<typeof compare>, side: SideName): Side {
  const fields = CONFIGURATION_FIELDS.filter((field) => parameters[`${side}_${field}`] !== undefined);
  return {
    ref: parameters[`${side}_ref`] || undefined,
    branch: parameters[`${side}_branch`] || undefined,
    filter: Object.fromEntries(fields.map((field) => [field, parameters[`${side}_${field}`]])),
  };
}
