import { IntersectionType } from '@nestjs/swagger';
import { CONFIGURATION_FIELDS } from '@libs/domain/configurations/configuration';
import type { Side } from '@libs/read-models/results/compare.query';
import { BranchParameter, ConfigurationParameters } from '../../http/parameters/parameter-groups';
import { Flags, Limit, Text, Texts, Versions } from '../../http/parameters/parameter-types';

export class CompareParameters extends IntersectionType(ConfigurationParameters, BranchParameter) {
  @Text(
    "The latest runs at or before this commit. Default: the newest, or if nothing else differs, those before the head's",
  )
  base_ref?: string;
  @Text('The latest runs at or before this commit. Default: the newest') head_ref?: string;
  @Text("Default: that of base_ref's commit, else branch") base_branch?: string;
  @Text("Default: that of head_ref's commit, else branch") head_branch?: string;
  @Limit('The most tests in each list; 1000 by default') limit?: number;
}

const SIDES = ['base', 'head'] as const;

// Such as base_platform and head_style.
for (const side of SIDES) {
  for (const field of CONFIGURATION_FIELDS) {
    const declare = field === 'version' ? Versions : field === 'is_simulator' ? Flags : Texts;
    declare(`As ${field}, for the ${side} alone`)(CompareParameters.prototype, `${side}_${field}`);
  }
}

export function sideOf(parameters: CompareParameters, side: (typeof SIDES)[number]): Side {
  const given = new Map<string, unknown>(Object.entries(parameters));
  const fields = CONFIGURATION_FIELDS.filter((field) => given.get(`${side}_${field}`) !== undefined);
  return {
    ref: parameters[`${side}_ref`] || undefined,
    branch: parameters[`${side}_branch`] || undefined,
    filter: Object.fromEntries(fields.map((field) => [field, given.get(`${side}_${field}`)])),
  };
}
