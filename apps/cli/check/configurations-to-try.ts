import type { AskedConfiguration } from '@libs/api/verdicts';
import { OPTIONAL_FIELDS } from '@libs/domain/configurations/configuration';
import { readConfiguration } from '@libs/domain/configurations/read-configuration';
import type { JsonObject } from '@libs/support/json/values';
import { configurationFields, type ConfigurationOptions } from '../configuration-options';
import { machineUnder } from '../reports/run-context';

/** From the configuration that an upload of this run would have, to any that agrees with the flags. */
export function configurationsToTry(
  options: ConfigurationOptions,
  saved: JsonObject | undefined,
): AskedConfiguration[] {
  const { is_simulator, ...flags } = configurationFields(options);
  const given = { ...flags, ...(is_simulator && { is_simulator: true }) };
  const { sdk, ...own }: AskedConfiguration =
    saved?.configuration === undefined ? machineUnder(options) : { ...readConfiguration(saved.configuration) };
  const unset = Object.fromEntries(OPTIONAL_FIELDS.map((field) => [field, '']));
  const { platform, style, flavor } = own;
  return [{ ...unset, ...own, version_name: own.version_name ?? '' }, { platform, style, flavor }, {}].map(
    (fields) => ({ ...fields, ...given }),
  );
}
