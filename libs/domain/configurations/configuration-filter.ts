import { type Configuration, exactQuery, OPTIONAL_FIELDS, sdkKey } from './configuration';
import { encodeVersion } from './version';

/** Values of one field are alternatives; all given fields must match. An empty value selects "unset". */
export interface ConfigurationFilter {
  platform?: string[];
  version?: string[];
  is_simulator?: boolean[];
  architecture?: string[];
  version_name?: string[];
  model?: string[];
  style?: string[];
  flavor?: string[];
  sdk?: string[];
  recent?: boolean;
}

const RECENT_SECONDS = 14 * 24 * 60 * 60;
const TEXT_FIELDS = ['platform', 'architecture', ...OPTIONAL_FIELDS] as const;

/** Matches every field but the sdk, which filters runs rather than configurations. */
export function matchesConfiguration(filter: ConfigurationFilter, configuration: Configuration): boolean {
  return (
    TEXT_FIELDS.every((field) => filter[field]?.includes(configuration[field] ?? '') ?? true) &&
    (filter.is_simulator?.includes(configuration.is_simulator) ?? true) &&
    (filter.version?.some((version) => isVersion(version, configuration.version)) ?? true)
  );
}

/** The integer that the API returns works as a query value too. */
function isVersion(asked: string, stored: number): boolean {
  return encodeVersion(asked) === stored || asked === String(stored);
}

export function matchesSdk(filter: ConfigurationFilter, sdk: string): boolean {
  return filter.sdk?.some((asked) => sdkKey(asked) === sdk) ?? true;
}

/** The time since which a configuration must have run to be selected. A fully named one is found at any age. */
export function activeSince(filter: ConfigurationFilter, now: number): number {
  const isFullyNamed = filter.platform && filter.version && filter.is_simulator && filter.architecture;
  return filter.recent === false || isFullyNamed ? 0 : now - RECENT_SECONDS;
}

/** Whether the filter spells out every field that a matching configuration has. */
export function namesExactly(filter: ConfigurationFilter, configuration: Configuration): boolean {
  const given = (field: keyof ConfigurationFilter): boolean => filter[field] !== undefined;
  return (
    (['platform', 'is_simulator', 'architecture'] as const).every(given) &&
    (given('version') || given('version_name')) &&
    OPTIONAL_FIELDS.every((field) => given(field) || configuration[field] === undefined)
  );
}

export function filterOfConfiguration(configuration: Configuration): ConfigurationFilter {
  const fields = Object.entries(exactQuery(configuration)).map(([field, value]): [string, string[]] => [
    field,
    [value],
  ]);
  return { ...Object.fromEntries(fields), is_simulator: [configuration.is_simulator] };
}
