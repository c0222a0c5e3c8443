import { CONFIGURATION_FIELDS } from '@libs/domain/configurations/configuration';
import type { ConfigurationFilter } from '@libs/domain/configurations/configuration-filter';
import { dottedVersion, readVersion } from '@libs/domain/configurations/version';
import { InvalidInput, quote } from '@libs/domain/errors';
import {
  invalid,
  type JsonObject,
  optional,
  readCount,
  readName,
  readObject,
  refuseOtherKeys,
} from '@libs/domain/json/values';

export interface VerdictQuestion {
  filter: ConfigurationFilter;
  /** The base commit, by either. */
  ref?: string;
  uuid?: number;
  branch?: string;
  failures: [test: string, actual: string][];
}

export function readVerdictQuestion(body: JsonObject): VerdictQuestion {
  refuseOtherKeys(body, ['configuration', 'ref', 'uuid', 'branch', 'failures'], 'the body');
  const ref = optional(typeof body.ref === 'number' ? String(body.ref) : body.ref, 'ref', readName);
  const uuid = optional(body.uuid, 'uuid', readCount);
  if (ref !== undefined && uuid !== undefined) throw new InvalidInput('Give only one of ref and uuid');
  const failures = Object.entries(readObject(body.failures, 'failures')).map(([test, actual]): [string, string] => {
    if (typeof actual !== 'string') throw invalid(`failures[${quote(test)}]`, 'its result, such as "TEXT"', actual);
    return [test, actual];
  });
  const filter = readFilter(readObject(body.configuration ?? {}, 'configuration'));
  return { filter, ref, uuid, branch: optional(body.branch, 'branch', readName), failures };
}

function readFilter(configuration: JsonObject): ConfigurationFilter {
  refuseOtherKeys(configuration, CONFIGURATION_FIELDS, 'configuration');
  const given = Object.entries(configuration).filter(([, value]) => value !== null);
  const entries = given.map(([key, value]): [string, unknown[]] => {
    const field = `configuration.${key}`;
    if (key === 'version') return [key, [dottedVersion(readVersion(value, field))]];
    if (key !== 'is_simulator')
      return [key, [value === '' ? '' : readName(typeof value === 'number' ? String(value) : value, field)]];
    if (typeof value !== 'boolean' && typeof value !== 'number') throw invalid(field, 'true or false', value);
    return [key, [Boolean(value)]];
  });
  return Object.fromEntries(entries);
}
